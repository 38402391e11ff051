(** Extracts `verify` to OCaml, with machine integers for Z. These lines are trusted: each gives the same number as the
    function that it replaces, or raises Checked.Overflow. *)
From Coq Require Import Extraction ExtrOcamlBasic.
From Mapf Require Import Verify.

(* Constructors only build literals. The checker matches on no number, and would stop if it did. *)
Extract Inductive positive => "int" [ "(fun p -> 2 * p + 1)" "(fun p -> 2 * p)" "1" ] "(fun _ _ _ _ -> assert false)".
Extract Inductive Z => "int" [ "0" "" "(~-)" ] "(fun _ _ _ _ -> assert false)".

Extract Inlined Constant Z.add => "Checked.add".
Extract Inlined Constant Z.sub => "Checked.sub".
Extract Inlined Constant Z.mul => "Checked.mul".
Extract Inlined Constant Z.min => "Int.min".
Extract Inlined Constant Z.max => "Int.max".
Extract Inlined Constant Z.eqb => "Int.equal".
Extract Inlined Constant Z.leb => "Checked.at_most".
Extract Inlined Constant Z.ltb => "Checked.less".
Extract Inlined Constant Z.div2 => "Checked.half".
Extract Inlined Constant Z.odd => "Checked.is_odd".

Extraction Inline negb fst snd.
Extraction "extracted.ml" verify.
