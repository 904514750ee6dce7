package movingblock

import (
	"cmp"
	"context"
	"math/bits"
	"slices"
)

// Brake holds upper bounds on braking.
type Brake struct {
	Losses int
	Period
	HyperPeriod float64
	// PerPeriod is Φ, and ByHandovers splits it by how many of the M were lost to handovers.
	PerPeriod   float64
	ByHandovers []float64
	// Burst and Loss bound the chance of losing n messages to noise and to a lost connection.
	Burst, Loss []float64
}

// Failure returns f of equation 18, for m of the last M messages lost to handovers.
func (b *Brake) Failure(m int) (f float64) {
	for n := 0; n <= b.Losses-m; n++ {
		f += b.Burst[n] * b.Loss[b.Losses-m-n]
	}
	return f
}

// window is the chance that the train has not braked, with the handovers having
// taken these of the last messages and being about to take those.
type window struct {
	past, ahead uint64
	chance      float64
}

// merged adds up equal windows.
func merged(windows []window) []window {
	slices.SortFunc(windows, func(a, b window) int {
		return cmp.Or(cmp.Compare(a.ahead, b.ahead), cmp.Compare(a.past, b.past))
	})
	kept := windows[:0]
	for _, w := range windows {
		if last := len(kept) - 1; last >= 0 && kept[last].past == w.past && kept[last].ahead == w.ahead {
			kept[last].chance += w.chance
		} else {
			kept = append(kept, w)
		}
	}
	return kept
}

// crossed lets a cell border take its messages. One message may be within reach of
// two borders, and then cannot be taken by both: their chances a and b add up. The
// product gives a + b − ab, so where both take it, it counts twice as lost and
// minus once as spared.
func crossed(windows []window, border []losses) (next []window) {
	for _, w := range windows {
		for _, taken := range border {
			both := window{w.past, w.ahead | taken.messages, w.chance * taken.chance}
			if shared := w.ahead & taken.messages; shared != 0 {
				next = append(next, both, window{w.past, both.ahead &^ shared, -both.chance})
			}
			next = append(next, both)
		}
	}
	return merged(next)
}

// Solve passes forward over two hyper-periods of messages. Its error is an *Unmet if a hypothesis fails.
func (l Line) Solve(ctx context.Context) (b *Brake, err error) {
	if err := l.Check(); err != nil {
		return nil, err
	}
	b = &Brake{Losses: l.Losses(), Period: l.HyperPeriod()}
	b.Burst, b.Loss, err = l.bounds(ctx, b.Losses)
	if err != nil {
		return nil, err
	}
	l.CellTime = b.CellTime
	l.ends = l.LinkDelay.Breaks()
	b.HyperPeriod = float64(b.Messages) * l.MessagePeriod
	b.ByHandovers = make([]float64, b.Losses+1)
	failures := make([]float64, b.Losses+1)
	for m := range failures {
		failures[m] = min(b.Failure(m), 1)
	}
	borders := make([][]losses, b.Cells)
	windows := []window{{chance: 1}}
	survived := 0.0
	for message, cell := 0, 0; message < 2*b.Messages; message++ {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for ; l.firstMessage(cell) <= message; cell++ {
			if borders[cell%b.Cells] == nil {
				due := l.Offset + float64(cell)*l.CellTime
				firstSent := float64(l.firstMessage(cell)) * l.MessagePeriod
				borders[cell%b.Cells] = l.border(due - firstSent)
			}
			windows = crossed(windows, borders[cell%b.Cells])
		}
		for i := range windows {
			w := &windows[i]
			w.past = w.past<<1 | w.ahead&1
			w.ahead >>= 1
			if message == b.Messages {
				survived += w.chance
			}
			if m := bits.OnesCount64(w.past); message >= b.Losses-1 {
				if message >= b.Messages {
					b.ByHandovers[m] += w.chance * failures[m]
				}
				w.chance *= 1 - failures[m]
			}
			w.past &= 1<<(b.Losses-1) - 1
		}
		windows = merged(windows)
	}
	if survived <= 1e-12 {
		// The train brakes in every hyper-period.
		b.ByHandovers[b.Losses] = 1
		survived = 1
	}
	for m := range b.ByHandovers {
		b.ByHandovers[m] = max(b.ByHandovers[m]/survived, 0)
		b.PerPeriod = min(b.PerPeriod+b.ByHandovers[m], 1)
	}
	return b, nil
}

// firstMessage returns the earliest that a cell border may take: the last one sent before it is due.
func (l *Line) firstMessage(cell int) int {
	return wholePeriods((l.Offset + float64(cell)*l.CellTime) / l.MessagePeriod)
}

// Settled reports whether the second hyper-period is like all that follow.
func (l *Line) Settled(b *Brake) bool {
	lastMissed := l.Offset - l.CellTime + l.Jitter + l.Headway + l.Reconnect
	return max(lastMissed, 0) <= (b.HyperPeriod-float64(b.Losses-1)*l.MessagePeriod)*slack
}
