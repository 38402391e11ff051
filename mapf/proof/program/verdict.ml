(* The call of the extracted checker, and its faults in words. Trusted. *)

let wording : Extracted.fault -> string = function
  | NoTrajectory agent -> Printf.sprintf "the path of agent %d does not lead from its start to its goal" agent
  | Conflict (agent, time) -> Printf.sprintf "agent %d is in a conflict at time %d or in the step after it" agent time
  | WrongObjective -> "the plan does not cost the objective"
  | NoPartition -> "an agent is in two groups"
  | WeakGroups -> "the bounds of the groups add up to less than the bound"
  | InvalidRow line -> Printf.sprintf "line %d: two terms of the row are not shown to exclude each other" line
  | WeakLeaf line -> Printf.sprintf "line %d: the leaf's sum falls short of its group's bound" line
  | CheaperPath (line, agent) ->
    Printf.sprintf "line %d: agent %d has a path that costs less than the leaf says" line agent
  | WrongHints _ | WrongStepPrice | UnknownAgent _ -> failwith "the reader has passed on what the checker cannot use"

(* The bound and the objective that are proven, or why not. *)
let judge (instance : Extracted.instance) (hints : Extracted.hints) (file : Certificate_file.t) :
  (int * int, string) result =
  let agents = List.length instance.agents in
  if file.stays <> instance.stay then Error "it is for the other --at-goal rule"
  else if file.path_count <> agents then Error (Printf.sprintf "it has %d paths for %d agents" file.path_count agents)
  else
    match Extracted.verify instance hints file.certificate with
    | None -> Ok (file.certificate.bound, file.certificate.objective)
    | Some fault -> Error (wording fault)
