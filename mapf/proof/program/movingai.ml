(* An instance from a MovingAI map and scenario, in their plain form only. Trusted.
   The cell (x, y) is the vertex y * width + x. A blocked cell has no edges. *)

type map = { width : int; height : int; free : bool array }

let most_cells : int = 1 lsl 24

let read_map (file : string) : map =
  let source = Text.load file in
  let side keyword =
    Text.expect source keyword;
    let length = Text.number ~least:1 source ("the " ^ keyword) most_cells in
    Text.end_line source;
    length
  in
  Text.expect source "type";
  let height = side "height" in
  let width = side "width" in
  if width * height > most_cells then Text.fail source (Printf.sprintf "the map has more than %d cells" most_cells);
  Text.expect source "map";
  Text.end_line source;
  let free = Array.make (width * height) false in
  for y = 0 to height - 1 do
    let row = if Text.next_line source then Text.word source else "" in
    if String.length row <> width then Text.fail source (Printf.sprintf "expected %d rows of %d cells" height width);
    Text.end_line source;
    row |> String.iteri (fun x cell ->
        free.((y * width) + x) <- String.contains ".GSE" cell;
        if not (String.contains ".GSE@OTW" cell) then Text.fail source (Printf.sprintf "unknown cell %C" cell))
  done;
  if Text.next_line source then Text.fail source "the map has more rows than its height";
  { width; height; free }

let is_free (map : map) ((x, y) : int * int) : bool =
  0 <= x && x < map.width && 0 <= y && y < map.height && map.free.((y * map.width) + x)

(* The start and the goal in: bucket, map, width, height, start x, start y, goal x, goal y, length. *)
let read_task (map : map) (source : Text.t) : int * int =
  let number digits = Text.number_in source digits "a size or a coordinate" ~least:0 ~most:most_cells in
  let vertex x y =
    if not (is_free map (number x, number y)) then Text.fail source "the start or the goal is no free cell of the map";
    (number y * map.width) + number x
  in
  match Text.repeat (fun () -> Text.has_word source) (fun () -> Text.word source) with
  | [ _; _; width; height; start_x; start_y; goal_x; goal_y; _ ] ->
    if not (List.mem (number width, number height) [ (map.width, map.height); (map.height, map.width) ]) then
      Text.fail source "the scenario is for a map of another size";
    (vertex start_x start_y, vertex goal_x goal_y)
  | _ -> Text.fail source "expected the 9 fields of a MovingAI scenario"

let read_tasks (map : map) (file : string) (agents : int option) : (int * int) array =
  let source = Text.load file in
  Text.expect source "version";
  let count = ref 0 in
  let more () = Some !count <> agents && Text.next_line source in
  let tasks = Text.repeat more (fun () -> incr count; read_task map source) in
  if !count < Option.value agents ~default:1 then Text.fail source (Printf.sprintf "the scenario has %d agents" !count);
  Array.of_list tasks

let instance ~(map : string) ~(scenario : string) ~(agents : int option) ~(stay : bool) : Extracted.instance =
  let map = read_map map in
  let tasks = read_tasks map scenario agents in
  let neighbours vertex =
    let x, y = (vertex mod map.width, vertex / map.width) in
    (if is_free map (x, y) then [ (x, y - 1); (x - 1, y); (x + 1, y); (x, y + 1) ] else [])
    |> List.filter (is_free map)
    |> List.map (fun (x, y) -> (y * map.width) + x)
  in
  let successors = Array.init (Array.length map.free) neighbours in
  { vertices = Array.length successors;
    successors = (fun vertex -> if 0 <= vertex && vertex < Array.length successors then successors.(vertex) else []);
    agents = List.init (Array.length tasks) Fun.id;
    start = (fun agent -> fst tasks.(agent));
    goal = (fun agent -> snd tasks.(agent));
    stay }
