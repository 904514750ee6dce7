package network

import (
	"context"
	"errors"
	"math/bits"
	"slices"

	"ramify/internal/lists"
)

// ErrTooWide says that a mesh has too many states on its frontier.
var ErrTooWide = errors.New("the mesh has too many links across it")

// Outcome is what follows a decision: Reaches, Fails, or a further decision, by its place in the next level.
type Outcome int32

// The final outcomes.
const (
	Reaches Outcome = -1
	Fails   Outcome = -2
)

// Level holds the decisions on one vertex, each with its outcome if the vertex works and if it has failed.
// The first level has one decision. For a vertex that cannot fail, both outcomes are the same.
type Level struct {
	Input     int
	Decisions [][2]Outcome
}

// set is a set of slots. A vertex has one for as long as it is on the frontier.
type set uint32

const maxSlots = 32

// state is all that the vertices swept so far mean for the rest. Its first set holds the slots that are reached
// from the source. Then comes, for each slot, the set of the unreached ones that it leads to, itself included.
// That is empty for a vertex that has failed or is reached.
type state []set

// vote is a vertex with a K above 1. No way leads into it: it is reached once enough of its feeders are.
type vote struct {
	slot, k int
	// feeders holds the slot of each link's start, and given counts the links from the source.
	feeders []int
	given   int
}

// step says how one vertex changes a state.
type step struct {
	input, slot int
	// from and to are the slots of the swept vertices that link to it, and that it links to.
	from, to set
	// fed is set if the source links to it, and hope if that or a vote may still reach something later.
	fed, hope bool
	votes     []vote
	// entries are the slots that something may yet lead into, and exits those that may yet lead somewhere.
	entries, exits set
	// spurs are the slots with just one neighbour still to come. A way into one and out of it again gains nothing.
	spurs set
}

// targetSlot is the target's, from the start.
const targetSlot = 0

// plan returns the step of each inner vertex, and the number of slots that they need.
func (n *Network) plan() (steps []step, slots int, err error) {
	next := n.successors()
	lastEntry, lastExit := n.lastUses(next)
	slotOf := make([]int, len(n.Vertices))
	held := []int{n.Target}
	for v := 1; v < n.Target; v++ {
		isFree := func(other int) bool { return max(lastEntry[other], lastExit[other]) < v }
		slotOf[v] = slices.IndexFunc(held, isFree)
		if slotOf[v] < 0 {
			slotOf[v] = len(held)
			held = append(held, v)
		}
		if len(held) > maxSlots {
			return nil, 0, ErrTooWide
		}
		held[slotOf[v]] = v
		s := n.stepOf(v, next[v], slotOf)
		for slot, other := range held {
			if lastEntry[other] > v {
				s.entries |= 1 << slot
			}
			if lastExit[other] > v {
				s.exits |= 1 << slot
			}
			isLater := func(neighbour int) bool { return neighbour > v }
			ahead := lists.AppendNew(nil, lists.Filter(slices.Concat(next[other], n.Vertices[other].From), isLater)...)
			if len(ahead) == 1 && max(lastEntry[other], lastExit[other]) < n.Target {
				s.spurs |= 1 << slot
			}
			if n.Vertices[other].K > 1 && lastEntry[other] >= v {
				s.votes = append(s.votes, n.voteOf(other, v, slotOf))
			}
		}
		isAhead := func(other int) bool { return other > v && (other < n.Target || n.Vertices[other].K > 1) }
		s.hope = slices.ContainsFunc(next[Source], isAhead) || s.votes != nil
		steps = append(steps, s)
	}
	return steps, len(held), nil
}

// lastUses returns, for each vertex, the last one at whose step something may lead into it, and out of it.
// A vote is counted until the end, so it and its feeders stay until then, and so does the target.
func (n *Network) lastUses(next [][]int) (entry, exit []int) {
	entry = make([]int, len(n.Vertices))
	exit = make([]int, len(n.Vertices))
	for v, vertex := range n.Vertices {
		entry[v] = slices.Max(append([]int{v}, vertex.From...))
		if vertex.K > 1 {
			entry[v] = n.Target
		}
		exit[v] = v
		for _, to := range next[v] {
			if n.Vertices[to].K > 1 {
				exit[v] = n.Target
			} else if to != n.Target {
				exit[v] = max(exit[v], to)
			}
		}
	}
	return entry, exit
}

func (n *Network) stepOf(v int, next, slotOf []int) step {
	vertex := n.Vertices[v]
	s := step{input: vertex.Input, slot: slotOf[v]}
	for _, from := range vertex.From {
		switch {
		case vertex.K > 1:
		case from == Source:
			s.fed = true
		case from < v:
			s.from |= 1 << slotOf[from]
		}
	}
	for _, to := range next {
		if (to < v || to == n.Target) && n.Vertices[to].K == 1 {
			s.to |= 1 << slotOf[to]
		}
	}
	return s
}

// voteOf returns the vote of a vertex once those up to last have been swept.
func (n *Network) voteOf(v, last int, slotOf []int) vote {
	own := vote{slot: slotOf[v], k: n.Vertices[v].K}
	for _, from := range n.Vertices[v].From {
		if from == Source {
			own.given++
		} else if from <= last {
			own.feeders = append(own.feeders, slotOf[from])
		}
	}
	return own
}

// admit adds the step's vertex, working, to a state.
func (s *step) admit(x state) {
	rows := x[1:]
	leads := set(1) << s.slot
	for rest := s.to; rest != 0; rest &= rest - 1 {
		leads |= rows[bits.TrailingZeros32(uint32(rest))]
	}
	rows[s.slot] = leads
	if s.fed || x[0]&s.from != 0 {
		x[0] |= leads
		return
	}
	for slot, row := range rows {
		if row&s.from != 0 {
			rows[slot] |= leads
		}
	}
}

// countVotes reaches what the votes do, until no more pass.
func (s *step) countVotes(x state) {
	for more := s.votes != nil; more; {
		more = false
		for _, v := range s.votes {
			count := v.given
			for _, slot := range v.feeders {
				count += int(x[0] >> slot & 1)
			}
			if leads := x[1+v.slot]; count >= v.k && leads&^x[0] != 0 {
				x[0] |= leads
				more = true
			}
		}
	}
}

// settle returns a final outcome if the state has one. Otherwise it forgets what no longer matters, so that
// states with the same future are mostly equal.
func (s *step) settle(x state) (final Outcome, isFinal bool) {
	s.countVotes(x)
	reached := x[0]
	if reached>>targetSlot&1 == 1 {
		return Reaches, true
	}
	x[0] &= s.exits
	if x[0] == 0 && !s.hope {
		return Fails, true
	}
	open := s.entries &^ reached
	wanted := s.exits &^ reached
	rows := x[1:]
	for slot, row := range rows {
		own := set(1) << (slot % maxSlots)
		row &= wanted &^ (own & s.spurs)
		if open&own == 0 {
			row = 0
		}
		// To lead to the target is all that counts.
		if row>>targetSlot&1 == 1 {
			row = 1 << targetSlot
		}
		rows[slot] = row
	}
	return 0, false
}

// The context is asked after so many states.
const statesPerCancelCheck = 1 << 14

// Sweep returns the decisions on a mesh's inner vertices, in their order, or ErrTooWide past a limit on their number.
func (n *Network) Sweep(ctx context.Context, limit int) ([]Level, error) {
	steps, slots, err := n.plan()
	if err != nil {
		return nil, err
	}
	now, then := newStates(1+slots), newStates(1+slots)
	x := make(state, 1+slots)
	x[1+targetSlot] = 1 << targetSlot
	now.place(x)
	levels := make([]Level, len(steps))
	for i := range steps {
		s := &steps[i]
		outcome := func(k int, works bool) Outcome {
			copy(x, now.at(k))
			if works {
				s.admit(x)
			}
			if final, isFinal := s.settle(x); isFinal {
				return final
			}
			if i == len(steps)-1 {
				return Fails
			}
			return then.place(x)
		}
		levels[i] = Level{Input: s.input, Decisions: make([][2]Outcome, now.count())}
		for k := range levels[i].Decisions {
			working := outcome(k, true)
			levels[i].Decisions[k] = [2]Outcome{working, working}
			if s.input != NoInput {
				levels[i].Decisions[k][1] = outcome(k, false)
			}
			if k%statesPerCancelCheck == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			if then.count() > min(limit, maxStatesInLevel) {
				return nil, ErrTooWide
			}
		}
		limit -= then.count()
		now, then = then, now
		then.clear()
	}
	return levels, nil
}
