(* Reads the cases that cases.cpp writes, and prints what the extracted checker says of each. Unlike bnb-verify, it takes
   any directed graph. *)

let pairs () = List.init (Scanf.scanf " %d" Fun.id) (fun _ -> Scanf.scanf " %d %d" (fun a b -> (a, b)))

let verdict vertices stay =
  let edges = pairs () in
  let tasks = Array.of_list (pairs ()) in
  let text = Scanf.scanf " %d\n" (fun size -> String.init size (fun _ -> Scanf.scanf "%c" Fun.id)) in
  let ends near far vertex = List.filter_map (fun edge -> if near edge = vertex then Some (far edge) else None) edges in
  let instance : Extracted.instance =
    { vertices; successors = ends fst snd; agents = List.init (Array.length tasks) Fun.id;
      start = (fun agent -> fst tasks.(agent)); goal = (fun agent -> snd tasks.(agent)); stay }
  in
  let file = open_out_bin "case" in
  output_string file text;
  close_out file;
  match Verdict.judge instance (Hints.make instance ~predecessors:(ends snd fst)) (Certificate_file.read "case") with
  | Ok (bound, objective) -> Printf.sprintf "true %d %d" bound objective
  | Error fault | (exception Text.Unreadable fault) -> fault

let () =
  try
    while true do print_endline (Scanf.scanf " %d %d" (fun vertices stay -> verdict vertices (stay = 1))) done
  with End_of_file -> ()
