---------------------------- MODULE ChandraToueg ----------------------------
(***************************************************************************)
(* One register, as the class ConsensusInstance runs it:                   *)
(* Chandra and Toueg's consensus with a rotating coordinator, and four     *)
(* departures from their algorithm.                                        *)
(*                                                                         *)
(*  - Round 0 gathers no estimates.                                        *)
(*  - A coordinator adopts its own proposal first, so with a quorum of two *)
(*    the next voter to adopt it decides at once.                          *)
(*  - A voter stays in a round until it suspects the coordinator or hears  *)
(*    of a later round, and may skip rounds.                               *)
(*  - A voter may close the register, and then forgets all but that.       *)
(*                                                                         *)
(* A message stays in `sent` for ever and may be handled at any time, by   *)
(* any voter, more than once or never. That covers loss, duplication,      *)
(* reordering and retransmission. A crashed voter is one that takes no     *)
(* more steps: its member restarts as another incarnation, which is not a  *)
(* voter of this register.                                                 *)
(***************************************************************************)
EXTENDS Integers, FiniteSets

CONSTANTS
  N,          \* the number of voters
  Quorum,     \* a majority of the configured members, who may be more than N
  LastRound,  \* bounds the model
  Value,
  Writer,     \* the voters that may write
  Faulty,     \* the voters that may crash or close the register
  None

ASSUME 2 * Quorum > N

Voter == 1..N
Coordinator(round) == (round % N) + 1
IsQuorum(voters) == Cardinality(voters) >= Quorum
Never == -1

VARIABLES
  voter,     \* voter[v]: all that v remembers of the register
  sent,      \* the messages sent so far
  written,   \* history: the values that were written
  returned   \* history: the value that each voter decided, or None

vars == <<voter, sent, written, returned>>

(* `timestamp` is the round in which the voter adopted its estimate. *)
Blank(state) == [state |-> state, round |-> 0, estimate |-> None, timestamp |-> Never]

Init ==
  /\ voter = [v \in Voter |-> Blank("idle")]
  /\ sent = {}
  /\ written = {}
  /\ returned = [v \in Voter |-> None]

Running(v) == voter[v].state = "running"
Sent(type) == {m \in sent : m.type = type}
SentIn(type, round) == {m \in Sent(type) : m.round = round}
Senders(messages) == {m.from : m \in messages}

Estimate(v, round, x, timestamp) ==
  [type |-> "estimate", from |-> v, round |-> round, value |-> x, timestamp |-> timestamp]
Proposal(round, x) == [type |-> "propose", round |-> round, value |-> x]
Ack(v, round) == [type |-> "ack", from |-> v, round |-> round]
Decision(x) == [type |-> "decide", value |-> x]

HasProposed(v) == v = Coordinator(voter[v].round) /\ voter[v].timestamp = voter[v].round

Open(v, x) ==
  /\ voter[v].state = "idle"
  /\ voter' = [voter EXCEPT ![v].state = "running", ![v].estimate = x]

Adopt(v, round, x) ==
  voter' = [voter EXCEPT ![v].round = round, ![v].estimate = x, ![v].timestamp = round]

(* A voter that has decided does nothing but relay the decision. *)
Decide(v, x, alsoSent) ==
  /\ voter' = [voter EXCEPT ![v] = Blank("decided")]
  /\ sent' = sent \cup alsoSent \cup {Decision(x)}
  /\ returned' = [returned EXCEPT ![v] = x]

-----------------------------------------------------------------------------
(* A voter opens the register when it writes, or hears of another's value. *)
Write(v, x) ==
  /\ Open(v, x)
  /\ written' = written \cup {x}
  /\ UNCHANGED <<sent, returned>>

Join(v) ==
  /\ \E x \in written : Open(v, x)
  /\ UNCHANGED <<sent, written, returned>>

(* Phase 1. The estimate is a promise to adopt nothing from earlier rounds. *)
EnterRound(v, round) ==
  /\ Running(v)
  /\ round > voter[v].round
  /\ voter' = [voter EXCEPT ![v].round = round]
  /\ sent' = sent \cup {Estimate(v, round, voter[v].estimate, voter[v].timestamp)}
  /\ UNCHANGED <<written, returned>>

(* Phase 2. Nothing can have been adopted before round 0, so any value will *)
(* do there. Later, the value is the most recently adopted in a quorum.     *)
Latest(estimates) ==
  {m.value : m \in {e \in estimates : \A other \in estimates : e.timestamp >= other.timestamp}}

Candidates(v, round) ==
  IF round = 0 THEN {voter[v].estimate}
  ELSE UNION {Latest(heard) : heard \in {h \in SUBSET SentIn("estimate", round) :
                                           v \in Senders(h) /\ IsQuorum(Senders(h))}}

Propose(v) ==
  LET round == voter[v].round IN
  /\ Running(v) /\ v = Coordinator(round) /\ ~HasProposed(v)
  /\ \E x \in Candidates(v, round) :
       /\ Adopt(v, round, x)
       /\ sent' = sent \cup {Proposal(round, x)}
  /\ UNCHANGED <<written, returned>>

(* Phase 3. A stale proposal gets a nack, which only makes its coordinator *)
(* enter a later round, as any voter may at any time.                      *)
Acknowledge(v) ==
  /\ Running(v)
  /\ \E m \in Sent("propose") :
       /\ v # Coordinator(m.round)
       /\ m.round >= voter[v].round
       /\ IF IsQuorum({v, Coordinator(m.round)})
            THEN Decide(v, m.value, {Ack(v, m.round)})
            ELSE /\ Adopt(v, m.round, m.value)
                 /\ sent' = sent \cup {Ack(v, m.round)}
                 /\ UNCHANGED returned
  /\ UNCHANGED written

(* Phase 4. *)
CountAcks(v) ==
  /\ Running(v) /\ HasProposed(v)
  /\ IsQuorum({v} \cup Senders(SentIn("ack", voter[v].round)))
  /\ Decide(v, voter[v].estimate, {})
  /\ UNCHANGED written

LearnDecision(v) ==
  /\ Running(v)
  /\ \E m \in Sent("decide") : Decide(v, m.value, {})
  /\ UNCHANGED written

(* The voter frees the register's memory. Its watermark keeps it closed. *)
Close(v) ==
  /\ voter[v].state # "closed"
  /\ voter' = [voter EXCEPT ![v] = Blank("closed")]
  /\ UNCHANGED <<sent, written, returned>>

Next ==
  \/ \E v \in Writer, x \in Value : Write(v, x)
  \/ \E v \in Voter, round \in 1..LastRound : EnterRound(v, round)
  \/ \E v \in Voter :
       Join(v) \/ Propose(v) \/ Acknowledge(v) \/ CountAcks(v) \/ LearnDecision(v)
  \/ \E v \in Faulty : Close(v)

Spec == Init /\ [][Next]_vars

-----------------------------------------------------------------------------
(* Safety, whatever the failure detector says. *)

Decided == {returned[v] : v \in Voter} \ {None}

Register == INSTANCE WriteOnceRegister
              WITH value <- IF Decided = {} THEN None ELSE CHOOSE x \in Decided : TRUE

IsWriteOnce == Register!Spec

Agreement == Cardinality(Sent("decide")) <= 1

-----------------------------------------------------------------------------
(* Liveness. The detector is eventually strong: a faulty coordinator is    *)
(* suspected in the end, and nobody suspects that of the last round. Links *)
(* between correct voters deliver what is retransmitted. No step can be    *)
(* repeated, so one fairness condition over all of them is enough.         *)

Correct == Voter \ Faulty

MoveOn(v) ==
  \/ Coordinator(voter[v].round) \in Faulty /\ EnterRound(v, voter[v].round + 1)
  \/ \E m \in Sent("estimate") : m.from \in Correct /\ EnterRound(v, m.round)

Progress ==
  \E v \in Correct :
    \/ (\E other \in Correct : Running(other)) /\ Join(v)
    \/ MoveOn(v) \/ Propose(v) \/ Acknowledge(v) \/ CountAcks(v) \/ LearnDecision(v)

FairSpec == Spec /\ WF_vars(Progress)

WritesReturn == \A v \in Correct : Running(v) ~> (returned[v] # None)
=============================================================================
