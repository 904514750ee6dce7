package lesson

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/movingblock"
	"ramify/widgets/chart"
)

// The dials of the lesson on β(M,H).
const (
	headwayDial = iota
	offsetDial
	periodsDial
)

// taughtPeriods is the H of the paper, about an hour on its line.
const taughtPeriods = 45

func brakeTopic() *topic {
	return withDials(&topic{
		title: "Spurious emergency brakes, β(M,H)",
		opening: func(l Lesson) string {
			return fmt.Sprintf("How closely may trains follow each other before lost radio messages stop them too "+
				"often? The example is %q. The method is that of Biagi, Carnevali, Paolieri and Vicario.",
				cmp.Or(l.model().Label, l.model().ID))
		},
		steps: []step{
			{"The headway buys tolerated losses", Lesson.toleratedLosses},
			{"What takes the messages", Lesson.causes},
			{"Φ, within one hyper-period", Lesson.perPeriod},
			{"β(M,H), over a journey", Lesson.journey},
		},
		exercises: Lesson.brakeExercises,
	}, headwayDial, headwayDial, offsetDial, periodsDial)
}

func newBrakeLesson(_ context.Context, p *projects.Project, model string) (Lesson, error) {
	l := newShort(brakeTopic(), p, projects.Analysis{ID: "lesson", Kind: "emergency-brake", Model: model})
	line, err := l.drawnLine()
	if err != nil {
		return l, err
	}
	if line.Tolerated != 0 && line.Tolerated != line.Allowed() {
		l.made += " The model's own M is set aside, so that M can follow the headway."
	}
	line.Tolerated = 0
	if err := line.Check(); err != nil {
		return l, err
	}
	unit := l.project.Unit()
	l.dials[headwayDial] = dial{
		label: "Headway %s " + unit,
		least: line.ShortestHeadway(1),
		most:  line.LongestHeadway(),
		value: line.Headway,
	}
	lastOffset := max(line.MessagePeriod, line.Offset)
	l.dials[offsetDial] = dial{label: "Offset %s " + unit, most: lastOffset, value: line.Offset}
	l.dials[periodsDial] = dial{label: "H = %s", least: 1, most: 2*notchCount + 1, value: taughtPeriods, isWhole: true}
	return l, nil
}

func (l Lesson) drawnLine() (movingblock.Line, error) {
	scope := l.project.Scope()
	compiled, problems := l.project.CompileLine(l.model(), scope)
	if compiled == nil {
		return movingblock.Line{}, cmp.Or(problems.Err(), errors.New("the line is not complete; fill in its fields"))
	}
	return compiled.At(scope.Slots())
}

// solveLine solves the line as the dials set it.
func (l Lesson) solveLine(ctx context.Context) (movingblock.Line, *movingblock.Brake, error) {
	line, err := l.drawnLine()
	if err != nil {
		return line, nil, err
	}
	line.Tolerated = 0
	line.Headway = l.dials[headwayDial].value
	line.Offset = l.dials[offsetDial].value
	b, err := line.Solve(ctx)
	return line, b, err
}

func kilometres(x float64) string { return figure.Digits(figure.Round(x, 4), 4) + " km" }

func (l Lesson) toleratedLosses(ctx context.Context, s *Slide) error {
	line, b, err := l.solveLine(ctx)
	if err != nil {
		return err
	}
	stairs := chart.Series{}
	for m := 1; line.ShortestHeadway(m) <= line.LongestHeadway(); m++ {
		stairs.X = append(stairs.X, line.ShortestHeadway(m), min(line.ShortestHeadway(m+1), line.LongestHeadway()))
		stairs.Y = append(stairs.Y, float64(m), float64(m))
	}
	s.charts = []*chart.Chart{{
		Title:  "M against the headway",
		X:      chart.Axis{Label: "Headway (" + l.project.Unit() + ")"},
		Y:      chart.Axis{Label: "Tolerated losses M", Over: []float64{0, stairs.Y[len(stairs.Y)-1] + 1}},
		Series: []chart.Series{stairs},
		Marks:  []chart.Mark{{Label: fmt.Sprint("M = ", b.Losses), X: line.Headway, Alert: true}},
	}}
	s.Text = fmt.Sprintf("How closely may trains follow each other? Every %s the leading train reports its position, "+
		"and the train behind gets a new movement authority. When M such messages are lost in a row, it brakes "+
		"although the track is clear: a spurious emergency brake. It runs %s between messages, and needs %s to stop. "+
		"So the headway distance must be at least %[3]s + (M + 2) × %[2]s.", l.withUnit(line.MessagePeriod),
		kilometres(line.MessagePeriod*line.Speed), kilometres(line.BrakingDistance)) + l.made
	s.Reading = fmt.Sprintf("A headway of %s is %s, which gives M = %d and %s trains an hour.",
		l.withUnit(line.Headway), kilometres(line.Headway*line.Speed), b.Losses,
		figure.Short(l.project.Scale("h")/line.Headway))
	return nil
}

func (l Lesson) causes(ctx context.Context, s *Slide) error {
	_, b, err := l.solveLine(ctx)
	if err != nil {
		return err
	}
	c := &chart.Chart{Title: "Spurious emergency brakes by cause", X: chart.Axis{Label: "Share", Share: true}}
	for m, part := range b.ByHandovers {
		if part > 0 {
			label := fmt.Sprintf("%d of %d lost to handovers", m, b.Losses)
			c.Bars = append(c.Bars, chart.Bar{Label: label, Value: part / b.PerPeriod})
		}
	}
	s.Text = fmt.Sprintf("A message is lost to burst noise with probability at most %s, and to a lost connection "+
		"with at most %s. It is also lost if it is sent while its train changes from one radio cell to the next, "+
		"which is a handover. Each message that a handover takes is one fewer for the noise to take.",
		figure.Short(b.Burst[1]), figure.Short(b.Loss[1]))
	if b.PerPeriod == 0 {
		s.Reading = "Nothing can take so many messages in a row on this line."
		return nil
	}
	s.charts = []*chart.Chart{c}
	s.Reading = fmt.Sprintf("With M = %d, handovers have a part in %s of the bound.", b.Losses,
		figure.Percent(1-b.ByHandovers[0]/b.PerPeriod))
	return nil
}

func (l Lesson) perPeriod(ctx context.Context, s *Slide) error {
	line, b, err := l.solveLine(ctx)
	if err != nil {
		return err
	}
	curve := chart.Series{}
	for notch := range notchCount + 1 {
		other := line
		other.Offset = l.dials[offsetDial].most * float64(notch) / notchCount
		brake, err := other.Solve(ctx)
		if err != nil {
			return err
		}
		curve.X = append(curve.X, other.Offset)
		curve.Y = append(curve.Y, brake.PerPeriod)
	}
	s.charts = []*chart.Chart{{
		Title:  "Φ against the offset",
		X:      chart.Axis{Label: "Offset of the first handover (" + l.project.Unit() + ")"},
		Y:      chart.Axis{Label: "Bound on Φ"},
		Series: []chart.Series{curve},
		Marks:  []chart.Mark{{Label: figure.Short(b.PerPeriod), X: line.Offset, Alert: true}},
	}}
	s.Text = fmt.Sprintf("Messages leave every %s, and a cell is crossed every %s, so the pattern repeats every %s. "+
		"That is the hyper-period. Φ is the probability of a spurious emergency brake within one, given none before. "+
		"It depends on the offset, which is how the handovers fall between the messages.",
		l.withUnit(line.MessagePeriod), l.withUnit(b.CellTime), l.withUnit(b.HyperPeriod))
	if b.Rounded {
		s.Text += " The time to cross a cell is rounded, so that the pattern repeats."
	}
	s.Reading = fmt.Sprintf("With M = %d and an offset of %s, Φ is at most %s.", b.Losses, l.withUnit(line.Offset),
		figure.Short(b.PerPeriod))
	return nil
}

func (l Lesson) journey(ctx context.Context, s *Slide) error {
	line, b, err := l.solveLine(ctx)
	if err != nil {
		return err
	}
	periods := int(l.dials[periodsDial].value)
	c := &chart.Chart{
		Title: "β(M,H)",
		X:     chart.Axis{Label: "H, in hyper-periods of " + l.withUnit(b.HyperPeriod)},
		Y:     chart.Axis{Label: "Bound on β", Log: true},
		Marks: []chart.Mark{{Label: fmt.Sprint("H = ", periods), X: float64(periods), Alert: true}},
	}
	for m := max(b.Losses-2, 1); m <= b.Losses; m++ {
		other := line
		if m < b.Losses {
			other.Headway = line.ShortestHeadway(m)
		}
		brake, err := other.Solve(ctx)
		if err != nil {
			return err
		}
		curve := chart.Series{Name: fmt.Sprintf("M = %d, headway %s", m, l.withUnit(other.Headway))}
		for h := 1; h <= int(l.dials[periodsDial].most); h++ {
			curve.X = append(curve.X, float64(h))
			curve.Y = append(curve.Y, study.Beta(brake.PerPeriod, h))
		}
		c.Series = append(c.Series, curve)
	}
	s.charts = []*chart.Chart{c}
	beta := study.Beta(b.PerPeriod, periods)
	s.Text = fmt.Sprintf("A journey of H hyper-periods runs without a spurious emergency brake only if each of them "+
		"does. So the probability of at least one is β(M,H) = 1 − (1 − Φ)^H, here 1 − (1 − %s)^%d = %s. While that is "+
		"small it is nearly H × Φ. Like Φ it is an upper bound.", figure.Short(b.PerPeriod), periods,
		figure.Short(beta))
	s.Reading = fmt.Sprintf("Within %s, a spurious emergency brake has a probability of at most %s.",
		l.withUnit(float64(periods)*b.HyperPeriod), figure.Short(beta))
	return nil
}

func (l Lesson) brakeExercises(ctx context.Context) ([]Exercise, error) {
	line, b, err := l.solveLine(ctx)
	if err != nil {
		return nil, err
	}
	const periods = 100
	run := figure.Round(line.MessagePeriod*line.Speed, 3)
	braking := figure.Round(line.BrakingDistance, 3)
	losses := b.Losses + 1
	distance := braking + float64(losses+2)*run
	burst := figure.Round(b.Burst[1], 3)
	perPeriod := figure.Round(b.PerPeriod, 3)
	beta := study.Beta(perPeriod, periods)
	return []Exercise{
		{
			fmt.Sprintf("A train runs %s between messages and needs %s to stop. What is the least headway distance "+
				"for M = %d, in km?", kilometres(run), kilometres(braking), losses),
			distance,
			fmt.Sprintf("It is %s + (%d + 2) × %s = %s.", kilometres(braking), losses, kilometres(run),
				kilometres(distance)),
		},
		{
			fmt.Sprintf("Burst noise takes each message with probability %s, independently. With what probability "+
				"does it take three given messages?", figure.Plain(burst)),
			math.Pow(burst, 3),
			fmt.Sprintf("The three multiply: %s³ = %s.", figure.Plain(burst), figure.Short(math.Pow(burst, 3))),
		},
		{
			fmt.Sprintf("Φ is %s. What is β over %d hyper-periods?", figure.Plain(perPeriod), periods),
			beta,
			fmt.Sprintf("It is 1 − (1 − %s)^%d = %s.", figure.Plain(perPeriod), periods, figure.Short(beta)),
		},
	}, nil
}
