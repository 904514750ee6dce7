package simulation

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"ramify/internal/progress"
)

// Trial is an experiment that yields some numbers.
type Trial struct {
	// Size is how many, and Goal the one that is to be precise.
	Size, Goal int
	// Shares is set if all lie from 0 to 1.
	Shares bool
	// Begin is called once for each stream of random numbers.
	Begin func(ctx context.Context, random *rand.Rand) (Play, error)
}

// Play makes one run into out, which is clear, and returns its cost in firings.
type Play func(out []float64) (cost float64, err error)

// LongestWait is the number of firings after which a run gives up waiting for its stop.
const LongestWait = 50_000_000

// ErrNoStop reports that.
var ErrNoStop = errors.New("a run went on for 50,000,000 steps without a failure, so it is too rare to simulate, " +
	"or may never come; solve a smaller part, or a mission")

// Repeat estimates the means of a trial, as far as the plan's runs, precision and budget say.
func Repeat(ctx context.Context, p *Plan, trial Trial) ([]Estimate, Effort, error) {
	type stream struct {
		play    Play
		moments []moments
		cost    float64
		err     error
	}
	streams := make([]*stream, laneCount)
	for done, runs := 0, laneCount; ; {
		runs = min(runs, cmp.Or(p.Runs, runs))
		inParallel(ctx, func(i int) {
			if streams[i] == nil {
				streams[i] = &stream{moments: make([]moments, trial.Size)}
				streams[i].play, streams[i].err = trial.Begin(ctx, newRandom(p.Seed, i))
			}
			s := streams[i]
			out := make([]float64, trial.Size)
			total := 0.0
			for n := share(done, i); n < share(runs, i) && s.err == nil && ctx.Err() == nil; n++ {
				clear(out)
				cost, err := s.play(out)
				total += cost + float64(len(out))/16
				if err != nil {
					s.err = err
				}
				for k, x := range out {
					s.moments[k].add(x)
				}
			}
			s.cost += total
		}, func(i int) bool { return streams[i].err != nil })
		i := slices.IndexFunc(streams, func(s *stream) bool { return s != nil && s.err != nil })
		if ctx.Err() != nil {
			return nil, Effort{}, ctx.Err()
		}
		if i >= 0 {
			return nil, Effort{}, streams[i].err
		}
		estimates := make([]Estimate, trial.Size)
		effort := Effort{Runs: runs}
		factor := confidence(runs)
		for k := range estimates {
			var m moments
			for _, s := range streams {
				m.merge(s.moments[k])
			}

			estimates[k] = Estimate{m.mean, factor * m.standardError()}
			if trial.Shares {
				estimates[k].Error = math.Hypot(estimates[k].Error, ruleOfThree/float64(runs))
			}
		}
		for _, s := range streams {
			effort.Firings += s.cost
		}
		goal := estimates[trial.Goal]
		effort.Reached = p.Precision == 0 || runs >= leastToStop && goal.Error <= p.Precision*math.Abs(goal.Mean)
		if runs == p.Runs || p.Precision > 0 && (effort.Reached || p.Runs == 0 && effort.Firings >= p.Budget) {
			return estimates, effort, nil
		}
		progress.Report(ctx, min(float64(runs)/cmp.Or(float64(p.Runs), p.Budget/effort.Firings*float64(runs)), 1))
		done = runs
		runs += max(int(float64(runs)*min(1, 2e7/effort.Firings)), laneCount)
	}
}

// Mission returns a trial of the plan's net over rising times. It yields the mean
// over time of each measure, the value of each at the last time, and that of one of them at each.
func (p *Plan) Mission(goal int, times []float64) Trial {
	n := len(p.Measures)
	end := times[len(times)-1]
	return Trial{
		Size:   2*n + len(times),
		Goal:   goal,
		Shares: true,
		Begin: func(ctx context.Context, random *rand.Rand) (Play, error) {
			r := NewRun(p.Net, p.Slots, random)
			return func(out []float64) (fired float64, err error) {
				r.Restart()
				for next := 0; ; fired++ {
					e := r.Next()
					for i := 0; i < n && e.Time > r.Now; i++ {
						out[n+i] = r.Measure(&p.Measures[i])
						out[i] += out[n+i] * (min(e.Time, end) - r.Now) / max(end, 1e-300)
					}
					for ; next < len(times) && times[next] < e.Time; next++ {
						out[2*n+next] = out[n+goal]
					}
					if next == len(times) || r.Err != nil {
						return fired, r.Err
					}
					r.Make(e)
					if int(fired)%firingsPerCancelCheck == 0 && ctx.Err() != nil || fired > maxFirings {
						return fired, cmp.Or(ctx.Err(), errLong)
					}
				}
			}, nil
		},
	}
}

// TimeToStop returns a trial that yields when the plan's net stops.
func (p *Plan) TimeToStop() Trial {
	return Trial{Size: 1, Begin: func(ctx context.Context, random *rand.Rand) (Play, error) {
		r := NewRun(p.Net, p.Slots, random)
		return func(out []float64) (fired float64, err error) {
			for r.Restart(); !r.stopped && r.Err == nil; fired++ {
				e := r.Next()
				if math.IsInf(e.Time, 1) && r.Err == nil {
					return fired, ErrNeverStops
				}
				if r.Err == nil {
					r.Make(e)
				}
				if int(fired)%firingsPerCancelCheck == 0 && ctx.Err() != nil || fired > LongestWait {
					return fired, cmp.Or(ctx.Err(), ErrNoStop)
				}
			}
			out[0] = r.Now
			return fired, r.Err
		}, nil
	}}
}

// ErrNeverStops reports a run that came to rest without meeting the stop, which proves the mean time infinite.
var ErrNeverStops = errors.New("a run came to rest without a failure")
