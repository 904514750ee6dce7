package lesson

import (
	"context"
	"fmt"
	"math"

	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/expr"
)

// shortLessons begins the lesson on a model of each kind that has one.
var shortLessons = map[string]func(ctx context.Context, p *projects.Project, model string) (Lesson, error){
	projects.Markov:      newChainLesson,
	projects.MovingBlock: newBrakeLesson,
}

// dial is a slider over a range of values.
type dial struct {
	// label has one verb, for the value.
	label              string
	least, most, value float64
	isLog, isWhole     bool
}

func (d dial) share() float64 {
	if d.isLog {
		return math.Log(d.value/d.least) / math.Log(d.most/d.least)
	}
	if d.most == d.least {
		return 0
	}
	return (d.value - d.least) / (d.most - d.least)
}

func (d dial) moved(share float64) dial {
	d.value = d.least + share*(d.most-d.least)
	if d.isLog {
		d.value = d.least * math.Pow(d.most/d.least, share)
	}
	if d.isWhole {
		d.value = math.Round(d.value)
	}
	d.value = min(max(figure.Round(d.value, 3), d.least), d.most)
	return d
}

// withDials gives each step of a topic one of the lesson's dials for its slider.
func withDials(t *topic, dialOfStep ...int) *topic {
	t.slider = func(l Lesson) (string, float64) {
		d := l.dials[dialOfStep[l.Step]]
		return fmt.Sprintf(d.label, figure.Digits(d.value, 4)), d.share()
	}
	t.move = func(l Lesson, share float64) Lesson {
		d := &l.dials[dialOfStep[l.Step]]
		*d = d.moved(share)
		return l
	}
	return t
}

// newShort returns a lesson on a copy of the project that has one analysis, and no fuzzy parameter.
func newShort(t *topic, p *projects.Project, a projects.Analysis) Lesson {
	l := Lesson{topic: t, project: p.Clone()}
	l.project.Analyses = []projects.Analysis{a}
	for i, x := range l.project.Parameters {
		if shape, _ := x.Value.Call(); expr.IsFuzzyShape(shape) {
			l.project.Parameters[i].Value = projects.Value(figure.Full(l.number(x.Name).Middle()))
			l.made = " Fuzzy parameters are taken at their crisp values."
		}
	}
	return l
}

// withUnit writes a time in the project's unit.
func (l Lesson) withUnit(t float64) string {
	return figure.Digits(figure.Round(t, 4), 4) + " " + l.project.Unit()
}
