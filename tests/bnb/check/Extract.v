From Coq Require Import Extraction ExtrOcamlBasic.
From Bnb Require Import Checker.

Extraction "extracted.ml" check.
