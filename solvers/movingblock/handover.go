package movingblock

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"ramify/solvers/delay"
)

// lossChance returns that of a message when the leading train's handover begins x
// after it is sent. Its uplink may overlap that handover, or else its downlink the
// following train's.
func (l *Line) lossChance(x float64) (chance float64) {
	link, ends := &l.LinkDelay, l.ends
	// The downlink is lost if it starts before the handover's end and ends after its start.
	start := x + l.Headway - l.RBCDelay
	latest := start + l.Reconnect
	if x > -l.Reconnect {
		chance = link.Survival(x)
		latest = min(latest, math.Nextafter(x, math.Inf(1)))
	}
	if latest <= ends[0] || start >= 2*ends[len(ends)-1] {
		return chance
	}
	if link.Kind == delay.Deterministic {
		return chance + link.Survival(start-ends[0])
	}
	// Between these cuts the density is constant and the survival a straight line.
	cuts := append(make([]float64, 0, 16), ends...)
	for _, end := range ends {
		cuts = append(cuts, start-end)
	}
	slices.Sort(cuts)
	for i := 1; i < len(cuts); i++ {
		from := max(cuts[i-1], ends[0])
		to := min(cuts[i], latest, ends[len(ends)-1])
		if from < to {
			chance += (to - from) * link.Density((from+to)/2) * link.Survival(start-(from+to)/2)
		}
	}
	return min(chance, 1)
}

// kinks returns the x at which lossChance jumps or bends.
func (l *Line) kinks() []float64 {
	kinks := []float64{-l.Reconnect}
	following := l.RBCDelay - l.Headway
	for i, end := range l.ends {
		kinks = append(kinks, end, following+end-l.Reconnect)
		for _, other := range l.ends[:i+1] {
			kinks = append(kinks, following+end+other)
		}
	}
	return kinks
}

// The chance of a set of losses is a polynomial of degree 5 at most between kinks.
var nodes, weights = func() (x, w [3]float64) {
	quad.Legendre{}.FixedLocations(x[:], w[:], 0, 1)
	return x, w
}()

// losses is a set of messages, one bit for each, with its probability.
type losses struct {
	messages uint64
	chance   float64
}

func addLosses(all []losses, messages uint64, chance float64) []losses {
	if i := slices.IndexFunc(all, func(l losses) bool { return l.messages == messages }); i >= 0 {
		all[i].chance += chance
		return all
	}
	return append(all, losses{messages, chance})
}

// border returns which messages the two handovers at one cell border take, when
// the leading train is due there so long after the first of them is sent. Given
// the jitter, the messages are lost independently.
func (l *Line) border(due float64) (all []losses) {
	messages := int((due+l.Jitter+l.Headway+l.Reconnect)/l.MessagePeriod) + 1
	cuts := []float64{0, l.Jitter}
	for _, kink := range l.kinks() {
		for k := range messages {
			if jitter := kink + float64(k)*l.MessagePeriod - due; jitter > 0 && jitter < l.Jitter {
				cuts = append(cuts, jitter)
			}
		}
	}
	var given []losses
	add := func(jitter, weight float64) {
		given = append(given[:0], losses{0, weight})
		for k := range messages {
			chance := l.lossChance(due + jitter - float64(k)*l.MessagePeriod)
			for i, n := 0, len(given); i < n && chance > 0; i++ {
				if chance >= 1-1e-15 {
					given[i].messages |= 1 << k
				} else {
					given = append(given, losses{given[i].messages | 1<<k, given[i].chance * chance})
					given[i].chance *= 1 - chance
				}
			}
		}
		for _, own := range given {
			all = addLosses(all, own.messages, own.chance)
		}
	}
	if l.Jitter == 0 {
		add(0, 1)
	}
	slices.Sort(cuts)
	for i := 1; i < len(cuts); i++ {
		for k, width := 0, cuts[i]-cuts[i-1]; k < len(nodes) && width > 1e-14*l.Jitter; k++ {
			add(cuts[i-1]+nodes[k]*width, weights[k]*width/l.Jitter)
		}
	}
	return all
}
