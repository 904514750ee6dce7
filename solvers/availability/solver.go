package availability

import (
	"context"
	"math"
	"slices"

	"ramify/solvers/expr"
	"ramify/solvers/fuzzy"
	"ramify/solvers/markov"
)

// Solver solves a model for any values of its fuzzy inputs, and remembers the
// answers. It is not safe for concurrent use.
type Solver struct {
	// Record covers every answer so far.
	Record Record

	model   *Model
	scope   *expr.Scope
	binding *expr.Binding

	longRuns  fuzzy.Memo[*LongRun]
	means     fuzzy.Memo[float64]
	last      instance
	lastSlots []float64
}

// Record says how answers were obtained.
type Record struct {
	// Quality is that of the long runs and mean times, if Eliminated is set.
	markov.Quality
	Eliminated bool
	// Embedded is set if the outcomes of races were integrated.
	Embedded bool
	// Methods names those used for curves of a Markov chain.
	Methods []string
	// Renewal is set if renewal equations were solved, to the estimated relative error Gap.
	Renewal bool
	Gap     float64
	// Bound is the proven relative error of curves for which unlikely states or late steps were left out.
	Bound float64
}

// NewSolver prepares to solve a model.
func NewSolver(m *Model, scope *expr.Scope) *Solver {
	return &Solver{model: m, scope: scope, binding: scope.Bind(m.Formulas(false))}
}

// Inputs returns the fuzzy parameters behind the model. Methods take a value for each.
func (s *Solver) Inputs() []fuzzy.Number { return s.binding.Numbers }

func remember[T *LongRun | *Curve | float64](
	s *Solver, memo *fuzzy.Memo[T], x []float64, solve func(slots []float64) (T, error),
) (T, error) {
	answer, err := memo.Get(x, func() (T, error) { return solve(s.binding.At(x)) })
	return answer, s.model.named(err)
}

func (r *Record) note(in instance, quality markov.Quality) {
	r.Quality = r.And(quality)
	r.Eliminated = true
	r.Embedded = r.Embedded || in.process != nil
}

// LongRun is how a model behaves in the end.
type LongRun struct {
	Up, Down float64
	// Frequency is that of going from an up state to a down one.
	Frequency float64
	// MeanDownTime is infinite if the model may stay down for good, and 0 if it
	// spends no time down.
	MeanDownTime float64
	// Shares holds each state's share of the time.
	Shares  []float64
	Classes int
}

// LongRun solves the long run.
func (s *Solver) LongRun(ctx context.Context, x []float64) (*LongRun, error) {
	return remember(s, &s.longRuns, x, func(slots []float64) (*LongRun, error) { return s.longRun(ctx, slots) })
}

func (s *Solver) longRun(ctx context.Context, slots []float64) (*LongRun, error) {
	in, err := s.model.at(slots, false)
	if err != nil {
		return nil, err
	}
	run, err := in.chain.LongRun(ctx)
	if err != nil {
		return nil, err
	}
	s.Record.note(in, run.Quality)
	l := &LongRun{Shares: run.Share, Classes: run.Classes}
	states := s.model.States
	recovers := make([]bool, run.Classes)
	first := int32(0)
	for state, end := range in.chain.Ends {
		if states[state].Down {
			l.Down += run.Share[state]
		} else if class := run.Class[state]; class >= 0 {
			l.Up += run.Share[state]
			recovers[class] = true
			for i := first; i < end; i++ {
				if states[in.chain.To[i]].Down {
					l.Frequency += run.Pace[state] * in.chain.Rate[i]
				}
			}
		}
		first = end
	}
	if l.Down > 0 {
		l.MeanDownTime = l.Down / l.Frequency
	}
	l.Up, l.Down = complements(l.Up, l.Down)
	if slices.Contains(recovers, false) {
		l.MeanDownTime = math.Inf(1)
	}
	return l, nil
}

// complements makes two probabilities add up to 1 by trusting the smaller.
func complements(a, b float64) (float64, float64) {
	if a < b {
		return a, 1 - a
	}
	return 1 - b, b
}

// MTTF returns the mean time until a down state is first entered.
func (s *Solver) MTTF(ctx context.Context, x []float64) (float64, error) {
	return remember(s, &s.means, x, func(slots []float64) (float64, error) { return s.mttf(ctx, slots) })
}

func (s *Solver) mttf(ctx context.Context, slots []float64) (float64, error) {
	in, err := s.model.at(slots, true)
	if err != nil {
		return 0, err
	}
	mean, quality, err := in.chain.MeanTimeTo(ctx, s.model.down())
	s.Record.note(in, quality)
	return mean, err
}

// Curve holds the probabilities of being up and down at some times, and their
// means over a mission.
type Curve struct {
	Up, Down         []float64
	MeanUp, MeanDown float64
}

// Curves returns a function that solves for the given times, and for a mission
// unless that is 0. With absorbing set, down states are never left, which gives
// the reliability.
func (s *Solver) Curves(
	times []float64, mission float64, absorbing bool,
) func(context.Context, []float64) (*Curve, error) {
	known := &fuzzy.Memo[*Curve]{}
	return func(ctx context.Context, x []float64) (*Curve, error) {
		return remember(s, known, x, func(slots []float64) (*Curve, error) {
			return s.curve(ctx, slots, times, mission, absorbing)
		})
	}
}

// upAndDown puts each up state into the group 0, and each down state into 1.
func (s *Solver) upAndDown() []int {
	group := make([]int, len(s.model.States))
	for i, state := range s.model.States {
		if state.Down {
			group[i] = 1
		}
	}
	return group
}

func (s *Solver) curve(ctx context.Context, slots, times []float64, mission float64, absorbing bool) (*Curve, error) {
	samples, err := s.transient(ctx, slots, append(slices.Clip(times), mission), absorbing, s.upAndDown(), 0)
	if err != nil {
		return nil, err
	}
	c := &Curve{Up: make([]float64, len(times)), Down: make([]float64, len(times))}
	for i := range times {
		c.Up[i], c.Down[i] = complements(samples[i].Value[0], samples[i].Value[1])
	}
	if spent := samples[len(times)].Integral; mission > 0 {
		c.MeanUp, c.MeanDown = complements(max(spent[0], 0)/mission, max(spent[1], 0)/mission)
	}
	return c, nil
}

// transient observes the probability of each of some groups of states. It gives an integral at the last of times,
// at least.
func (s *Solver) transient(
	ctx context.Context, slots, times []float64, absorbing bool, groups []int, negligible float64,
) ([]markov.Sample, error) {
	count := max(slices.Max(groups)+1, 2)
	in, err := s.instanceAt(slots, absorbing)
	if err != nil {
		return nil, err
	}
	if in.process != nil {
		observer := markov.Groups(groups, count)
		samples, gap, err := in.process.Transient(ctx, times, times[len(times)-1], observer, negligible)
		s.Record.Renewal = true
		s.Record.Gap = max(s.Record.Gap, gap)
		return samples, err
	}
	rewards := make([][]float64, count)
	for i := range rewards {
		rewards[i] = make([]float64, len(groups))
	}
	for state, group := range groups {
		rewards[group][state] = 1
	}
	e, err := in.chain.Earn(ctx, markov.Rewards{Of: rewards, Times: times})
	if err != nil {
		return nil, err
	}
	s.Record.noteMethod(e.Method)
	s.Record.Bound = max(s.Record.Bound, e.Error)
	return e.Samples, nil
}

// instanceAt returns the model with numbers. It keeps the last whose down states are left, since a process remembers
// much of the work of its curves.
func (s *Solver) instanceAt(slots []float64, absorbing bool) (instance, error) {
	if !absorbing && s.last.chain != nil && slices.Equal(slots, s.lastSlots) {
		return s.last, nil
	}
	in, err := s.model.at(slots, absorbing)
	if err == nil && !absorbing {
		s.last = in
		s.lastSlots = slices.Clone(slots)
	}
	return in, err
}

func (r *Record) noteMethod(method string) {
	if !slices.Contains(r.Methods, method) {
		r.Methods = append(r.Methods, method)
	}
}

// Occupancy returns the probability of each state at each time, for the crisp
// inputs. One that is tiny and could not be resolved is NaN.
func (s *Solver) Occupancy(ctx context.Context, times []float64) ([]markov.Sample, error) {
	each := eachApart(len(s.model.States))
	samples, err := s.transient(ctx, s.binding.At(fuzzy.Middles(s.Inputs())), times, false, each, 1e-9)
	for i := range samples {
		samples[i].Value = samples[i].Value[:len(each)]
	}
	return samples, s.model.named(err)
}

// Pace returns the shortest and the longest mean stay in a state that can be
// left, for the crisp inputs. Both are 1 if there is none.
func (s *Solver) Pace() (shortest, longest float64) {
	in, err := s.model.at(s.binding.At(fuzzy.Middles(s.Inputs())), false)
	if err != nil {
		return 1, 1
	}
	stays := slices.DeleteFunc(in.chain.MeanStays(), func(stay float64) bool { return !(stay > 0 && stay < 1e100) })
	if len(stays) == 0 {
		return 1, 1
	}
	return slices.Min(stays), slices.Max(stays)
}
