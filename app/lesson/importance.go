package lesson

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"ramify/app/analysis"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/widgets/chart"
)

// ranked solves over the analysis's own domain, which the measures depend on.
func (l Lesson) ranked(ctx context.Context) (*analysis.Result, error) {
	l.reach = 0
	return l.apportion(ctx, -1)
}

// ranking returns the first bars of one, and the name of the very first.
func ranking(r *analysis.Result, name string) (*chart.Chart, string) {
	c := *r.Charts[slices.IndexFunc(r.Charts, func(c *chart.Chart) bool { return c.Name == name })]
	c.Bars = c.Bars[:min(len(c.Bars), 8)]
	c.X.Log = false
	for i := range c.Bars {
		c.Bars[i].Value = figure.Round(c.Bars[i].Value, 3)
	}
	return &c, r.Tables.Named(name).Rows[0][0].Text
}

func (l Lesson) components(ctx context.Context, s *Slide) error {
	r, err := l.ranked(ctx)
	if err != nil || len(r.Tables.Named("cim").Rows) == 0 {
		s.Reading = "No other event stands in a static part of this tree."
		return err
	}
	c, first := ranking(r, "cim")
	s.Text = "The critical importance measure (CIM) compares two satisfaction curves: with a component that never " +
		"fails, and with one that is always down. Take their difference at each of the analysis's points, square " +
		"it, add up, and take the root. The further apart they lie, the more the target depends on the component."
	greatest := r.Tables.Named("cim").Column("cim")[0]
	s.Reading = fmt.Sprintf("%s has the greatest CIM, %s.", first, figure.Short(greatest))
	s.charts = []*chart.Chart{c}
	if curves := l.extremesOf(ctx, first); curves != nil {
		s.charts = append(s.charts, curves)
	}
	return ctx.Err()
}

// extremesOf plots the two curves that a component's CIM compares. It returns nil for one that has no law to
// replace, such as a member of a common-cause group.
func (l Lesson) extremesOf(ctx context.Context, group string) (c *chart.Chart) {
	for state, name := range []string{" never fails", " is always down"} {
		pinned := l
		pinned.project = l.project.Clone()
		m := pinned.model()
		for i, e := range m.Leaves() {
			if cmp.Or(e.Group, e.ID) != group || e.ID == l.spec().Unknown {
				continue
			}
			if m.CommonCause(e.ID) != nil {
				return nil
			}
			m.Leaves()[i].Law = projects.Call("probability", strconv.Itoa(state))
		}
		r, err := pinned.apportion(ctx, -1)
		if err != nil {
			return nil
		}
		if own := l.curve(r, "overall", group+name); c == nil {
			c = own
		} else {
			c.Series = append(c.Series, own.Series...)
		}
	}
	return c
}

func (l Lesson) uncertainties(ctx context.Context, s *Slide) error {
	name := l.rates[l.rate]
	n := l.number(l.rates[l.rate])
	middle := n.Middle()
	for i := range n {
		n[i] += l.known * (middle - n[i])
	}
	r, err := l.apportion(ctx, -1)
	if err != nil {
		return err
	}
	narrowed, err := l.withNumber(name, n).apportion(ctx, -1)
	ranks, failure := l.ranked(ctx)
	err = cmp.Or(err, failure)
	if err != nil || len(ranks.Tables.Named("uim").Rows) == 0 {
		return err
	}
	bars, first := ranking(ranks, "uim")
	c := l.curve(r, "overall", "as it is")
	c.Series = append(c.Series, l.curve(narrowed, "overall", name+" narrowed").Series...)
	s.Text = "The uncertainty importance measure (UIM) is the same distance, between the curve as it is and the " +
		"curve with one rate known exactly. Narrow a rate, and watch the curves part: at 100% their distance is " +
		"its UIM. The rate with the greatest UIM is the one most worth measuring."
	s.Reading = fmt.Sprintf("%s matters most. Narrowing %s takes the limit for SP = 100%% from %s to %s.",
		first, name, figure.Short(max(valueOf(r, "certain"), 0)), figure.Short(max(valueOf(narrowed, "certain"), 0)))
	s.Hint = "P takes another rate."
	s.charts = []*chart.Chart{bars, c}
	return nil
}
