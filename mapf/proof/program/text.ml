(* A file as lines of words. Trusted. *)

(* Its message names the file, and the line if there is one. *)
exception Unreadable of string

let most_bytes : int = 256 lsl 20

type t = { file : string; text : string; mutable line : int; mutable at : int; mutable line_end : int }

let fail (source : t) (cause : string) : 'a =
  raise (Unreadable (source.file ^ (if source.line > 0 then ":" ^ string_of_int source.line else "") ^ ": " ^ cause))

let load (file : string) : t =
  let source = { file; text = ""; line = 0; at = 0; line_end = -1 } in
  let too_large () = fail source "the file is larger than the limit of 256 MiB" in
  let channel = try open_in_bin file with Sys_error message -> raise (Unreadable message) in
  if (not (Sys.is_directory file)) && (try in_channel_length channel with Sys_error _ -> 0) > most_bytes then
    too_large ();
  let buffer = Buffer.create 65536 in
  (try
     while Buffer.length buffer <= most_bytes do Buffer.add_channel buffer channel 65536 done;
     too_large ()
   with
   | End_of_file -> close_in channel
   | Sys_error message -> fail source message);
  if Buffer.length buffer > most_bytes then too_large ();
  let text = Buffer.contents buffer in
  { source with text; line_end = (if String.starts_with ~prefix:"\xEF\xBB\xBF" text then 2 else -1) }

let is_blank (c : char) : bool = c = ' ' || c = '\t' || c = '\r'

let has_word (source : t) : bool =
  while source.at < source.line_end && is_blank source.text.[source.at] do source.at <- source.at + 1 done;
  source.at < source.line_end

(* Moves to the next line that is neither empty nor a comment, and says whether there is one. *)
let rec next_line (source : t) : bool =
  source.line_end + 1 < String.length source.text
  && begin
    source.at <- source.line_end + 1;
    source.line <- source.line + 1;
    source.line_end <-
      Option.value (String.index_from_opt source.text source.at '\n') ~default:(String.length source.text);
    (has_word source && source.text.[source.at] <> '#') || next_line source
  end

(* Empty at the end of the line. *)
let word (source : t) : string =
  ignore (has_word source);
  let first = source.at in
  while source.at < source.line_end && not (is_blank source.text.[source.at]) do source.at <- source.at + 1 done;
  String.sub source.text first (source.at - first)

let is_digit (c : char) : bool = '0' <= c && c <= '9'
let has_number (source : t) : bool = has_word source && is_digit source.text.[source.at]

let number_in (source : t) (digits : string) (what : string) ~(least : int) ~(most : int) : int =
  let is_number = digits <> "" && String.length digits <= 18 && String.for_all is_digit digits in
  let value = if is_number then int_of_string digits else -1 in
  if value < least || value > most then fail source (Printf.sprintf "expected %s from %d to %d" what least most);
  value

let number ?(least : int = 0) (source : t) (what : string) (most : int) : int =
  number_in source (word source) what ~least ~most

let end_line (source : t) : unit = if has_word source then fail source "the line goes on after its last field"

(* Moves to the next line, which must begin with this word. *)
let expect (source : t) (keyword : string) : unit =
  if not (next_line source && word source = keyword) then fail source ("expected '" ^ keyword ^ "'")

(* What `read` gives for as long as there is `more`. *)
let repeat (more : unit -> bool) (read : unit -> 'a) : 'a list =
  let rec go items = if more () then go (read () :: items) else List.rev items in
  go []
