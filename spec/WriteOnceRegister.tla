------------------------- MODULE WriteOnceRegister -------------------------
(***************************************************************************)
(* The wo-register of the e-Transaction paper. Any number of values may be *)
(* written. One of them takes, and every write returns that one.           *)
(***************************************************************************)
CONSTANTS Voter, Value, None

VARIABLES
  written,   \* the values that somebody has asked to write
  value,     \* the one that took, or None
  returned   \* returned[v]: what the register has told voter v, or None

Init ==
  /\ written = {}
  /\ value = None
  /\ returned = [v \in Voter |-> None]

Write(x) ==
  /\ written' = written \cup {x}
  /\ UNCHANGED <<value, returned>>

(* Nobody can tell which value took until the first write returns. *)
Return(v) ==
  /\ IF value = None THEN value' \in written ELSE value' = value
  /\ returned' = [returned EXCEPT ![v] = value']
  /\ UNCHANGED written

Next == (\E x \in Value : Write(x)) \/ (\E v \in Voter : Return(v))

Spec == Init /\ [][Next]_<<written, value, returned>>
=============================================================================
