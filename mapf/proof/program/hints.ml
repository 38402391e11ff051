(* Distances and fuel for the checker, which tests them before it relies on them. *)

(* Longer distances read this, which is past the horizon. *)
let farthest : int = 0xFFFF

(* Beyond so many bytes the tables are dropped, and made again when they are needed. *)
let most_bytes : int = 1 lsl 30

(* By breadth-first search. *)
let distances_to (predecessors : int -> int list) (queue : int array) (goal : int) : Bytes.t =
  let table = Bytes.make (2 * Array.length queue) '\xFF' in
  let size = ref 0 in
  let rec reach distance = function
    | [] -> ()
    | vertex :: others ->
      if distance < Bytes.get_uint16_le table (2 * vertex) then begin
        Bytes.set_uint16_le table (2 * vertex) distance;
        queue.(!size) <- vertex;
        incr size
      end;
      reach distance others
  in
  reach 0 [ goal ];
  let next = ref 0 in
  while !next < !size do
    reach (Bytes.get_uint16_le table (2 * queue.(!next)) + 1) (predecessors queue.(!next));
    incr next
  done;
  table

let make (instance : Extracted.instance) ~(predecessors : int -> int list) : Extracted.hints =
  let queue = Array.make instance.vertices 0 in
  let tables = Hashtbl.create 64 in
  let distance agent =
    if not (Hashtbl.mem tables agent) then begin
      if Hashtbl.length tables * 2 * instance.vertices > most_bytes then Hashtbl.reset tables;
      Hashtbl.add tables agent (distances_to predecessors queue (instance.goal agent))
    end;
    let table = Hashtbl.find tables agent in
    fun vertex -> if 0 <= vertex && vertex < instance.vertices then Bytes.get_uint16_le table (2 * vertex) else farthest
  in
  let rec unary count so_far = if count = 0 then so_far else unary (count - 1) (Extracted.S so_far) in
  { distance; fuel = unary (max instance.vertices farthest + 1) Extracted.O }
