(* The integers of the extracted checker. Trusted. *)

exception Overflow

let[@inline] add (a : int) (b : int) : int =
  let sum = a + b in
  if (a lxor sum) land (b lxor sum) < 0 then raise Overflow else sum

let[@inline] sub (a : int) (b : int) : int =
  let difference = a - b in
  if (a lxor b) land (a lxor difference) < 0 then raise Overflow else difference

let mul (a : int) (b : int) : int =
  if Float.abs (float a *. float b) > float (max_int / 2) then raise Overflow else a * b

let[@inline] at_most (a : int) (b : int) : bool = a <= b
let[@inline] less (a : int) (b : int) : bool = a < b
let[@inline] half (a : int) : int = a asr 1
let[@inline] is_odd (a : int) : bool = a land 1 = 1
