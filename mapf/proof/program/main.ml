(* bnb-verify: the command line around the extracted checker. Trusted. *)

let usage : string =
  "Usage: bnb-verify --map MAP --scen SCEN [--agents N] --certificate FILE [options]\n\
   Check a certificate for a MovingAI instance, with the checker that is proven in Coq.\n\
   The exit code is 0 if it is true, 1 if it is false, and 2 if a file cannot be read.\n"

let report ~(json : bool) : (int * int, string) result -> unit = function
  | Ok (bound, objective) when json ->
    Printf.printf "{\"bound\":%d,\"fault\":null,\"format\":1,\"objective\":%d,\"valid\":true}\n" bound objective
  | Error fault when json ->
    Printf.printf "{\"bound\":null,\"fault\":\"%s\",\"format\":1,\"objective\":null,\"valid\":false}\n" fault
  | Ok (bound, objective) when bound = objective ->
    Printf.printf "verified: the plan costs %d, which is optimal\n" objective
  | Ok (bound, objective) ->
    Printf.printf "verified: the plan costs %d, and no plan costs less than %d\n" objective bound
  | Error fault -> Printf.printf "false certificate: %s\n" fault

let run () : int =
  let map, scenario, certificate = (ref "", ref "", ref "") in
  let agents, stay, json = (ref None, ref true, ref false) in
  let take count = if count < 1 then raise (Arg.Bad "--agents must be 1 or more") else agents := Some count in
  let options = Arg.align
      [ ("--map", Set_string map, "FILE a MovingAI map (also -m)");
        ("--scen", Set_string scenario, "FILE a MovingAI scenario (also -a)");
        ("--agents", Int take, "N take its first N agents; all by default (also -k)");
        ("--at-goal", Symbol ([ "stay"; "disappear" ], fun rule -> stay := rule = "stay"), " stay by default");
        ("--certificate", Set_string certificate, "FILE from bnb-cbs solve, or from another solver");
        ("--json", Symbol ([ "-" ], fun _ -> json := true), " print the verdict as JSON");
        ("-m", Set_string map, ""); ("-a", Set_string scenario, ""); ("-k", Int take, "") ]
  in
  Arg.parse options (fun word -> raise (Arg.Bad ("unexpected " ^ word))) usage;
  if List.mem "" [ !map; !scenario; !certificate ]
    then failwith "--map, --scen and --certificate are needed; see --help";
  let instance = Movingai.instance ~map:!map ~scenario:!scenario ~agents:!agents ~stay:!stay in
  let hints = Hints.make instance ~predecessors:instance.successors (* a grid's edges go both ways *) in
  let verdict = Verdict.judge instance hints (Certificate_file.read !certificate) in
  report ~json:!json verdict;
  flush stdout;
  if Result.is_ok verdict then 0 else 1

let () =
  let give_up cause = prerr_endline ("bnb-verify: " ^ cause); 2 in
  Gc.set { (Gc.get ()) with minor_heap_size = 1 lsl 18; space_overhead = 200 };
  exit
    (try run () with
     | Text.Unreadable cause | Failure cause | Sys_error cause -> give_up cause
     | Checked.Overflow -> give_up "a sum does not fit a machine integer"
     | Stack_overflow -> give_up "the stack is too small; raise it with ulimit -s"
     | Out_of_memory -> give_up "out of memory")
