package lesson

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"ramify/app/analysis"
	"ramify/editor/diagram"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/widgets/chart"
)

// The dials of the lesson on a chain.
const (
	timeDial = iota
	repairDial
	failureDial
)

// A larger chain cannot be read on a slide.
const maxTaughtStates = 40

func chainTopic() *topic {
	return withDials(&topic{
		title: "Availability and reliability of a Markov chain",
		opening: func(l Lesson) string {
			return fmt.Sprintf("How much of the time does a repairable system work, and how soon does it first fail? "+
				"The example is %q. The terms are those of IEC 61165.", cmp.Or(l.model().Label, l.model().ID))
		},
		steps: []step{
			{"States and transitions", Lesson.states},
			{"Availability", Lesson.availability},
			{"Reliability", Lesson.reliability},
			{"Mean time to failure", Lesson.meanTime},
		},
		exercises: Lesson.chainExercises,
	}, timeDial, repairDial, repairDial, failureDial)
}

func newChainLesson(ctx context.Context, p *projects.Project, model string) (Lesson, error) {
	l := newShort(chainTopic(), p, projects.Analysis{ID: "lesson", Kind: "availability", Model: model})
	if err := checkTaught(l.model()); err != nil {
		return l, err
	}
	l.dials[repairDial] = dial{label: "Repair rates × %s", least: 0.1, most: 10, value: 1, isLog: true}
	l.dials[failureDial] = dial{label: "Failure rates × %s", least: 0.1, most: 10, value: 1, isLog: true}
	r, err := l.solveChain(ctx, []float64{0})
	if err != nil {
		return l, err
	}
	mttf := valueOf(r, "mttf")
	if math.IsInf(mttf, 1) || mttf == 0 {
		return l, errors.New("the lesson needs a chain that starts up and fails sooner or later; mark its initial " +
			"and its down states")
	}
	// After three times the MTTF, little reliability is left.
	end := figure.Round(3*mttf, 1)
	l.dials[timeDial] = dial{label: "t = %s " + l.project.Unit(), most: end, value: figure.Round(end/10, 3)}
	return l, nil
}

// checkTaught refuses a chain of which the lesson's sentences would not be true.
func checkTaught(m *projects.Model) error {
	for _, t := range m.Transitions {
		if t.Rate == "" {
			return fmt.Errorf("the transition from %s to %s has no constant rate, which the lesson needs; "+
				"give it one, or choose another chain", t.From, t.To)
		}
	}
	if len(m.States) > maxTaughtStates {
		return fmt.Errorf("the chain has %d states, and a slide has room for %d; choose a smaller one",
			len(m.States), maxTaughtStates)
	}
	return nil
}

// scaledChain returns the project with the dials' factors on the rates out of down states and into them.
func (l Lesson) scaledChain() *projects.Project {
	p := l.project.Clone()
	m := p.Model(l.spec().Model)
	isDown := func(id string) bool { return m.State(id) != nil && m.State(id).Down }
	for i, t := range m.Transitions {
		factor := 1.0
		if isDown(t.From) && !isDown(t.To) {
			factor = l.dials[repairDial].value
		} else if !isDown(t.From) && isDown(t.To) {
			factor = l.dials[failureDial].value
		}
		if factor != 1 {
			m.Transitions[i].Rate = projects.Value(fmt.Sprintf("%s * (%s)", figure.Plain(factor), t.Rate))
		}
	}
	return p
}

func (l Lesson) solveChain(ctx context.Context, times []float64) (*analysis.Result, error) {
	a := *l.spec()
	a.Times = &projects.Numbers{}
	for _, t := range times {
		a.Times.List = append(a.Times.List, projects.Value(figure.Full(t)))
	}
	results, err := analysis.Run(ctx, l.scaledChain(), &a)
	return append(results, nil)[0], err
}

// chainCurves solves the chain over the range of the time's dial, and at the time where that stands.
func (l Lesson) chainCurves(ctx context.Context) (*analysis.Result, error) {
	const intervals = 200
	times := []float64{l.dials[timeDial].value}
	for i := range intervals + 1 {
		times = append(times, l.dials[timeDial].most*float64(i)/intervals)
	}
	slices.Sort(times)
	return l.solveChain(ctx, slices.Compact(times))
}

func chartNamed(r *analysis.Result, name string) *chart.Chart {
	return r.Charts[slices.IndexFunc(r.Charts, func(c *chart.Chart) bool { return c.Name == name })]
}

// curveOf returns a column of the curves as a series.
func curveOf(r *analysis.Result, column, name string) chart.Series {
	t := r.Tables.Named("curve")
	return chart.Series{Name: name, X: t.Column("time"), Y: t.Column(column)}
}

// exitRate is the sum of the rates out of a state.
func (l Lesson) exitRate(state string) (sum float64) {
	p := l.scaledChain()
	scope := p.Scope()
	for _, t := range p.Model(l.spec().Model).Transitions {
		if t.From == state && t.To != state {
			// The chain has been solved, so its rates are sound.
			rate, _ := scope.Constant(string(t.Rate))
			sum += rate
		}
	}
	return sum
}

// firstUp is the first up state that can be left. There is one, as the chain fails sooner or later.
func (l Lesson) firstUp() string {
	states := l.model().States
	return states[slices.IndexFunc(states, func(s projects.State) bool { return !s.Down && l.exitRate(s.ID) > 0 })].ID
}

func (l Lesson) states(ctx context.Context, s *Slide) error {
	r, err := l.chainCurves(ctx)
	if err != nil {
		return err
	}
	p := l.scaledChain()
	s.scene, err = diagram.Build(p, p.Model(l.spec().Model), false)
	if err != nil {
		return err
	}
	now := l.dials[timeDial].value
	c := chartNamed(r, "occupancy")
	c.Y.Share = true
	c.Marks = []chart.Mark{{Label: "t", X: now, Alert: true}}
	s.charts = []*chart.Chart{c}
	s.texts = map[string]string{}
	row := slices.Index(r.Tables.Named("curve").Column("time"), now)
	for _, state := range c.Series {
		s.texts[state.Name] = figure.Short(state.Y[row])
	}
	state := l.firstUp()
	rate := l.exitRate(state)
	s.Text = fmt.Sprintf("How much of the time does this system work, and how soon does it first fail? It is in one "+
		"state at a time, and each arrow has a constant rate. So its future depends on the present state alone, and "+
		"not on how long it has been there. The rates out of %s add up to %s /%s, so a stay there lasts 1 / %[2]s = "+
		"%[4]s on average.", state, figure.Digits(rate, 4), l.project.Unit(), l.withUnit(1/rate)) + l.made
	s.Reading = fmt.Sprintf("At %s the system is in an up state with probability %s.", l.withUnit(now),
		figure.Short(curveOf(r, "availability", "").Y[row]))
	return nil
}

func (l Lesson) availability(ctx context.Context, s *Slide) error {
	r, err := l.chainCurves(ctx)
	if err != nil {
		return err
	}
	up := valueOf(r, "availability")
	c := chartNamed(r, "availability")
	c.Series = []chart.Series{
		curveOf(r, "availability", "A(t)"),
		{Name: "steady state", X: []float64{0, l.dials[timeDial].most}, Y: []float64{up, up}},
	}
	s.charts = []*chart.Chart{c}
	s.Text = "The availability A(t) is the probability of being in an up state at the time t, whatever happened " +
		"before. It settles to the steady state, in which as much probability flows into each state as flows out."
	if valueOf(r, "failureFrequency") > 0 {
		down := valueOf(r, "meanDownTime")
		cycle := valueOf(r, "mtbf")
		s.Text += fmt.Sprintf(" The system then fails every %s on average, and is down for %s each time. So its "+
			"unavailability is %s / %s = %s.", l.withUnit(cycle), l.withUnit(down), figure.Digits(down, 4),
			figure.Digits(cycle, 4), figure.Short(down/cycle))
	}
	s.Reading = fmt.Sprintf("The steady-state availability is %s, and the unavailability %s.", figure.Short(up),
		figure.Short(valueOf(r, "unavailability")))
	return nil
}

func (l Lesson) reliability(ctx context.Context, s *Slide) error {
	r, err := l.chainCurves(ctx)
	if err != nil {
		return err
	}
	c := chartNamed(r, "reliability")
	c.Title = "Availability and reliability"
	c.Y.Share = true
	available := curveOf(r, "availability", "A(t)")
	reliable := curveOf(r, "reliability", "R(t)")
	c.Series = []chart.Series{available, reliable}
	s.charts = []*chart.Chart{c}
	s.Text = "The reliability R(t) is the probability of no failure at all up to the time t. To find it, take away " +
		"every arrow that leaves a down state. So R(t) is never above A(t), and repair after a failure of the system " +
		"does not move it. Only a repair made while the system still works can raise it."
	third := len(reliable.X) / 3
	s.Reading = fmt.Sprintf("At %s, A(t) is %s and R(t) is %s.", l.withUnit(reliable.X[third]),
		figure.Short(available.Y[third]), figure.Short(reliable.Y[third]))
	return nil
}

func (l Lesson) meanTime(ctx context.Context, s *Slide) error {
	r, err := l.chainCurves(ctx)
	if err != nil {
		return err
	}
	mttf := valueOf(r, "mttf")
	end := l.dials[timeDial].most
	reliable := curveOf(r, "reliability", "")
	c := chartNamed(r, "reliability")
	c.Y.Share = true
	c.Series = []chart.Series{
		{
			Style: chart.Area,
			X:     slices.Concat([]float64{0}, reliable.X, []float64{end}),
			Y:     slices.Concat([]float64{0}, reliable.Y, []float64{0}),
		},
	}
	if mttf <= end {
		c.Marks = []chart.Mark{{Label: "MTTF", X: mttf, Alert: true}}
	}
	atMean, err := l.solveChain(ctx, []float64{mttf})
	if err != nil {
		return err
	}
	s.charts = []*chart.Chart{c}
	s.Text = "The mean time to failure (MTTF) is the whole area under R(t), beyond the plot's edge too. It is a " +
		"mean, and no promise: many systems fail before it. The slider multiplies the rates from up states into " +
		"down states."
	s.Reading = fmt.Sprintf("The MTTF is %s, and %s of such systems have failed by then.", l.withUnit(mttf),
		figure.Percent(curveOf(atMean, "unreliability", "").Y[0]))
	return nil
}

func (l Lesson) chainExercises(ctx context.Context) ([]Exercise, error) {
	r, err := l.solveChain(ctx, []float64{0})
	if err != nil {
		return nil, err
	}
	unit := l.project.Unit()
	state := l.firstUp()
	rate := figure.Round(l.exitRate(state), 3)
	time := figure.Round(0.5/rate, 1)
	all := []Exercise{
		{
			fmt.Sprintf("The rates out of %s add up to %s /%s. How long does a stay there last on average, in %[3]s?",
				state, figure.Plain(rate), unit),
			1 / rate,
			fmt.Sprintf("The mean is 1 / %s = %s.", figure.Plain(rate), l.withUnit(1/rate)),
		},
		{
			fmt.Sprintf("With what probability does a stay there last longer than %s?", l.withUnit(time)),
			math.Exp(-rate * time),
			fmt.Sprintf("The stay is exponential, so that is exp(−%s × %s) = %s.", figure.Plain(rate),
				figure.Plain(time), figure.Short(math.Exp(-rate*time))),
		},
	}
	if valueOf(r, "failureFrequency") > 0 {
		frequency := figure.Round(valueOf(r, "failureFrequency"), 3)
		down := figure.Round(valueOf(r, "meanDownTime"), 3)
		all = append(all, Exercise{
			fmt.Sprintf("The failure frequency is %s /%s, and the mean down time is %s. What is the steady-state "+
				"unavailability?", figure.Plain(frequency), unit, l.withUnit(down)),
			frequency * down,
			fmt.Sprintf("It is their product, %s × %s = %s.", figure.Plain(frequency), figure.Plain(down),
				figure.Short(frequency*down)),
		})
	}
	return all, nil
}
