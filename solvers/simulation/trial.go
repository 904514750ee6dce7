package simulation

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"ramify/internal/lists"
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
	// Watch, if it is set, is told of each answer before the last.
	Watch func([]Estimate, Effort)

	// split, if it is set, returns a trial with the same means whose runs split, and reports whether that is worth it.
	split func(ctx context.Context) (Trial, bool)
	// isSplit is set in such a trial. Its goals stand for Goal, and reach gives how large each number would be in a run
	// that met the event, where that is not 1.
	isSplit bool
	goals   []int
	reach   func(k int) float64
	// like, if it is set, gives the goal of which a number is an earlier value, or else the number itself.
	like func(k int) int
}

const (
	// A weighted mean that rests on fewer effective runs than this is widened by the rule of three.
	fewEffectiveRuns = 30
	// A goal that rests on fewer than this is uneven.
	evenRuns = 200
)

// estimate returns that of one of a trial's numbers. It takes the interval's width in standard errors.
func (t *Trial) estimate(k int, all []moments, factor float64) Estimate {
	m := all[k]
	e := Estimate{m.mean, factor * m.standardError()}
	unseen := ruleOfThree / m.count
	if t.reach != nil {
		unseen *= t.reach(k)
	}
	// A run that met such a number would weigh about as much as one that has met its goal: Σx² / Σx.
	if t.like != nil && all[t.like(k)].effectiveRuns() >= fewEffectiveRuns {
		goal := all[t.like(k)]
		unseen = ruleOfThree * math.Abs(goal.mean) / goal.effectiveRuns()
	}
	if t.Shares && (!t.isSplit || m.effectiveRuns() < fewEffectiveRuns) {
		e.Error = math.Hypot(e.Error, unseen)
	}
	return e
}

// judge says whether the goals are precise, and whether their runs are uneven. Of a trial that splits, a goal that is 0
// in every run is taken to be so by right.
func (t *Trial) judge(estimates []Estimate, all []moments, precision float64) (isPrecise, isUneven bool) {
	meets := func(e Estimate) bool { return e.Error <= precision*math.Abs(e.Mean) }
	if !t.isSplit {
		return meets(estimates[t.Goal]), false
	}
	met := lists.Filter(t.goals, func(goal int) bool { return estimates[goal].Mean != 0 })
	isPrecise = len(met) > 0
	for _, goal := range met {
		isPrecise = isPrecise && meets(estimates[goal])
		isUneven = isUneven || all[goal].effectiveRuns() < evenRuns
	}
	return isPrecise && !isUneven, isUneven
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
	if trial.split != nil {
		if rare, isRare := trial.split(ctx); isRare {
			rare.Watch = trial.Watch
			if estimates, effort, err := Repeat(ctx, p, rare); err != errRunaway {
				return estimates, effort, err
			}
		}
	}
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
		effort := Effort{Runs: runs, Split: trial.isSplit}
		factor := confidence(runs)
		all := make([]moments, trial.Size)
		for k := range estimates {
			for _, s := range streams {
				all[k].merge(s.moments[k])
			}
		}
		for k := range estimates {
			estimates[k] = trial.estimate(k, all, factor)
		}
		for _, s := range streams {
			effort.Firings += s.cost
		}
		var isPrecise bool
		isPrecise, effort.Uneven = trial.judge(estimates, all, p.Precision)
		effort.Reached = p.Precision == 0 || runs >= leastToStop && isPrecise
		if runs == p.Runs || p.Precision > 0 && (effort.Reached || p.Runs == 0 && effort.Firings >= p.Budget) {
			return estimates, effort, nil
		}
		progress.Report(ctx, min(float64(runs)/cmp.Or(float64(p.Runs), p.Budget/effort.Firings*float64(runs)), 1))
		if trial.Watch != nil {
			trial.Watch(estimates, effort)
		}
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
		split:  func(ctx context.Context) (Trial, bool) { return p.splitMission(ctx, goal, times) },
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
