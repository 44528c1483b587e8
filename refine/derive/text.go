package derive

// This file applies the rules to the paths through the text, so that their
// premises hold in all states. It knows two shapes of object: one whose calls
// each come down to a single conflicting access, and one behind a single mutex.

import (
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

// A textual is a proof from the text, as far as it has come.
type textual struct {
	wording
	accounts []*account // by operation
	// A lock, and a conflicting access outside it. A proof cannot have both.
	lock, unguarded *system.CodeStep
}

// fromText returns a proof, or why the text gives none.
func fromText(m *system.Model, paths []system.CodePath) (proof *verdict.Proof, whyNot string) {
	x := &textual{wording: wording{m}}
	for _, path := range paths {
		if n := len(x.accounts); n == 0 || x.accounts[n-1].op != path.Op {
			x.accounts = append(x.accounts, newAccount(path.Op, path.Entry))
		}
		if whyNot := x.judge(path, x.accounts[len(x.accounts)-1]); whyNot != "" {
			return nil, "in " + path.Op + ", " + whyNot
		}
	}
	if x.lock != nil && x.unguarded != nil {
		return nil, fmt.Sprintf("%s is outside the %s", x.step(*x.unguarded), x.step(*x.lock))
	}
	return x.proof(), ""
}

func (x *textual) step(s system.CodeStep) string { return x.access(s.Access, s.Writes) }

// judge returns why a path is neither cancelled nor atomic, or "".
//
// A path is atomic if at most one of its steps conflicts with another thread's.
// A critical section counts as one step, and so do a read and the successful
// compare-and-swap that confirms it. A round of a loop is cancelled if nothing
// shared has been written and the round changes nothing live. A round inside a
// critical section needs no cancelling, since no other thread can see it.
func (x *textual) judge(path system.CodePath, a *account) string {
	var (
		conflicting []int            // indices of steps; that of its lock stands for a critical section
		held        *system.CodeStep // the lock that has had no unlock yet
		heldRound   bool             // the round begins under the lock
		marks       = make([]mark, len(path.Steps))
	)
	apart := func() string {
		return fmt.Sprintf("nothing joins %s to %s", x.step(path.Steps[conflicting[0]]), x.step(path.Steps[conflicting[1]]))
	}
	for i, s := range path.Steps {
		heldRound = heldRound || i == path.Round && held != nil
		switch {
		case s.Kind == system.MayPanic:
			if len(conflicting) > 1 { // a run that ends here must be atomic too
				return apart()
			}
		case s.Frozen:
			marks[i] = bothMover
			if held == nil {
				a.unshared.add(x.step(s))
			}
		case s.Kind == system.Lock || s.Kind == system.ReadLock:
			if x.lock != nil && x.lock.Mutex != s.Mutex {
				return fmt.Sprintf("%s and %s take different mutexes", x.step(s), x.step(*x.lock))
			}
			x.lock, held = &s, &s
			marks[i] = rightMover
			conflicting = append(conflicting, i)
			if len(conflicting) > 1 {
				return apart()
			}
		case s.Kind == system.Unlock || s.Kind == system.ReadUnlock:
			if held == nil || held.Mutex != s.Mutex || (held.Kind == system.Lock) != (s.Kind == system.Unlock) {
				return x.step(s) + " may have no lock before it"
			}
			held, marks[i] = nil, leftMover
		case held != nil && held.Kind == system.ReadLock && s.Writes:
			return x.step(s) + " may write under a read lock"
		case held != nil:
			marks[i] = bothMover
		case s.Kind == system.Compound:
			return x.line(s.Position) + " may take several steps"
		case s.Writes && slices.Equal(conflicting, []int{s.Confirms}):
			a.absorbed.addf("%s succeeds only if %s would give the same again, so the two become one step.",
				x.step(s), x.step(path.Steps[s.Confirms]))
			marks[s.Confirms], marks[i] = movedDown, nonMover
			conflicting[0] = i
		default:
			x.unguarded = &s
			marks[i] = nonMover
			conflicting = append(conflicting, i)
		}
	}
	firstWrite := slices.IndexFunc(path.Steps, func(s system.CodeStep) bool { return s.Writes })
	switch {
	case path.Round < 0 && len(conflicting) > 1:
		return apart()
	case path.Round < 0 && held != nil && !path.Panics:
		return x.step(*held) + " may have no unlock after it"
	case path.Round < 0: // it is atomic
	case held != nil && (heldRound || path.Round == len(path.Steps)): // the whole round is under the lock
	case firstWrite >= 0:
		return "a loop goes round after " + x.step(path.Steps[firstWrite])
	case !path.Restores:
		return "a round of a loop may change a live variable"
	default:
		x.cancel(path, a)
		return ""
	}
	for i, m := range marks {
		if m != "" {
			a.mark(path.Steps[i].Position, m)
		}
	}
	return ""
}

// cancel marks the round of a path as dropped.
func (x *textual) cancel(path system.CodePath, a *account) {
	var round []string
	for _, s := range path.Steps[path.Round:] {
		if s.Kind != system.MayPanic {
			round = append(round, x.step(s))
			a.mark(s.Position, cancelled)
		}
	}
	if round != nil {
		a.rounds.add(sequence(round))
	}
}

func (x *textual) proof() *verdict.Proof {
	proof := &verdict.Proof{Found: true}
	var premises texts
	premises.add("An object is out of other threads' reach from its allocation until its call next writes shared memory.")
	conclusion := "each path that is left has at most one step that does not move, so %s refines its atomic version."
	if x.lock != nil {
		premises.addf("Each call locks %s at most once and unlocks it. Every write to shared memory holds it exclusively, "+
			"and every read of a field that is written holds it.", x.lock.Place)
		conclusion = "the lock moves right, the unlock left and all between them both ways, " +
			"so %s refines its atomic version."
	}
	for _, a := range x.accounts {
		proof.Steps = append(proof.Steps, a.steps(x.wording, atomicity, fmt.Sprintf(conclusion, a.op))...)
		if len(a.unshared) > 0 {
			premises.addf("No operation writes, in a shared object, a field that %s reads under Locality.", a.op)
		}
		if len(a.rounds) > 0 {
			premises.add("The cancelled rounds write nothing shared, and change no variable or unshared field that is live.")
		}
		if len(a.absorbed) > 0 {
			premises.add("Each absorbing CAS is on the word that was read, and expects the value that was read.")
		}
	}
	premises.add("These are all the paths through the text, " +
		"and none that loops outside a lock has written shared memory.")
	for _, text := range premises {
		proof.Premises = append(proof.Premises, verdict.Premise{Text: text, Basis: verdict.AllStates})
	}
	return proof
}
