(* Reads a certificate. The theorem holds for whatever this makes of the file, so a mistake here cannot get a false
   bound through. *)

open Extracted

let horizon : int = 65_000
let most_number : int = (1 lsl 31) - 1
let most_cost : int = 1 lsl 40
let most_price : int = 1 lsl 32
let most_step_price : int = 1 lsl 16
let most_depth : int = 1000

(* Of the terms of a row, the layers of a tube, and the vertices of a layer. *)
let most_parts : int = 64

type t = { certificate : certificate; stays : bool; path_count : int }

let vertex (source : Text.t) : int = Text.number source "a vertex" most_number
let time (source : Text.t) : int = Text.number source "a time" horizon

let on_line (source : Text.t) (read : unit -> 'a) : 'a list = Text.repeat (fun () -> Text.has_word source) read
let numbers (source : Text.t) (read : unit -> 'a) : 'a list = Text.repeat (fun () -> Text.has_number source) read

(* Takes the next word if it is this one. *)
let accept (source : Text.t) (word : string) : bool =
  let before = source.at in
  Text.word source = word || (source.at <- before; false)

let counted (source : Text.t) (what : string) (most : int) (items : 'a list) : 'a list =
  if items = [] || List.length items > most then Text.fail source (Printf.sprintf "expected 1 to %d %s" most what);
  items

(* A reader of numbers that must rise. *)
let rising (source : Text.t) (what : string) (most : int) : unit -> int =
  let least = ref 0 in
  fun () ->
    let value = Text.number ~least:!least source what most in
    least := value + 1;
    value

let tube (source : Text.t) : condition =
  let first = time source in
  let layer () =
    counted source "vertices in a layer" most_parts (numbers source (rising source "a vertex" most_number)) in
  let layers = Array.of_list (counted source "layers" most_parts (Text.repeat (fun () -> accept source "/") layer)) in
  let last = first + Array.length layers - 1 in
  Within (first, last, fun t -> if first <= t && t <= last then layers.(t - first) else [])

let term (source : Text.t) (agents : int) : term =
  let kind = Text.word source in
  if not (List.mem kind [ "at"; "move"; "arrives"; "visits"; "within" ]) then
    Text.fail source "expected at, move, arrives, visits or within";
  let is_anyone = (kind = "at" || kind = "move") && accept source "*" in
  let subject = if is_anyone then None else Some (Text.number source "an agent" (agents - 1)) in
  let predicate =
    match kind with
    | "at" -> let v = vertex source in At (v, time source)
    | "move" -> let u = vertex source in let v = vertex source in Move (u, v, time source)
    | "visits" -> let v = vertex source in Visits (v, time source)
    | "arrives" -> Arrives (time source)
    | _ -> tube source
  in
  { subject; predicate }

let leaf (source : Text.t) (members : int) (step_price : int) (known : (int, unit) Hashtbl.t) : tree =
  let least = numbers source (fun () -> Text.number source "a least cost" (horizon * step_price)) in
  if List.length least <> members || (Text.has_word source && not (accept source "/")) then
    Text.fail source "expected a least cost for each agent of the group, and then '/' or nothing";
  let row = rising source "a row" most_number in
  let price () =
    let number = row () in
    if not (Hashtbl.mem known number) then Text.fail source (Printf.sprintf "there is no row %d" number);
    (number, Text.number source "a price" most_price)
  in
  Leaf (source.line, on_line source price, least)

let rec tree (source : Text.t) (agents : int) (read_leaf : unit -> tree) (depth : int) : tree =
  match if Text.next_line source then Text.word source else "" with
  | "leaf" -> read_leaf ()
  | "split" -> (
      if depth = most_depth then Text.fail source (Printf.sprintf "the tree is deeper than %d splits" most_depth);
      let line = source.line in
      match term source agents with
      | { subject = Some agent; predicate = (At _ | Arrives _) as question } ->
        Text.end_line source;
        let yes = tree source agents read_leaf (depth + 1) in
        Split (line, agent, question, yes, tree source agents read_leaf (depth + 1))
      | _ -> Text.fail source "a split needs 'at' or 'arrives', for one agent")
  | _ -> Text.fail source "expected 'split' or 'leaf'"

let read (file : string) : t =
  let source = Text.load file in
  let field keyword read =
    Text.expect source keyword;
    let value = read () in
    Text.end_line source;
    value
  in
  field "mapf-certificate" (fun () -> if Text.word source <> "1" then Text.fail source "only format 1 is known");
  let rule = field "at-goal" (fun () -> Text.word source) in
  if rule <> "stay" && rule <> "disappear" then Text.fail source "expected 'stay' or 'disappear'";
  let bound = field "bound" (fun () -> Text.number source "a bound" most_cost) in
  let objective = field "objective" (fun () -> Text.number source "a cost" most_cost) in
  let step_price = field "step-price" (fun () -> Text.number ~least:1 source "a step price" most_step_price) in

  let advance () = if not (Text.next_line source) then Text.fail source "the file ends before 'end'" in
  let section keyword read =
    Text.repeat (fun () -> accept source keyword) (fun () -> let x = read () in advance (); x) in
  advance ();
  let path () = counted source "vertices in a path" (horizon + 1) (on_line source (fun () -> vertex source)) in
  let paths = Array.of_list (section "path" path) in
  let agents = Array.length paths in
  let known = Hashtbl.create 1024 in
  let row_number = rising source "a row" most_number in
  let row () =
    let number = row_number () in
    Hashtbl.add known number ();
    let terms = counted source "terms" most_parts (on_line source (fun () -> term source agents)) in
    { row_line = source.line; number; terms }
  in
  let rows = section "row" row in
  let group () =
    let group_bound = Text.number source "a bound" most_cost in
    let members = counted source "agents" agents (on_line source (rising source "an agent" (agents - 1))) in
    let size = List.length members in
    { members; group_bound; proof = tree source agents (fun () -> leaf source size step_price known) 0 }
  in
  let groups = section "group" group in
  if Text.word source <> "end" then Text.fail source "expected paths, rows, groups and 'end', in this order";
  if Text.has_word source || Text.next_line source then Text.fail source "the file goes on after 'end'";
  { certificate = { bound; objective; paths = Array.get paths; step_price; rows; groups };
    stays = rule = "stay";
    path_count = agents }
