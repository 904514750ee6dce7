package inspector

import (
	"slices"
	"strconv"
	"strings"

	"ramify/app/internal/study"
	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/widgets"
)

// numbers returns the rows for a list of numbers: its form, then its values.
func (s settings) numbers(
	setting study.Form, n *projects.Numbers, set func(*projects.Project, *projects.Numbers),
) []widgets.Row {
	const even, logarithmic, listed = "even steps", "logarithmic steps", "a list"
	change := func(next *projects.Numbers) error {
		return s.Change(setting.Field, func(p *projects.Project) error { set(p, next); return nil })
	}
	form := widgets.Input{
		Kind:    widgets.Choice,
		Hint:    setting.Default,
		Options: []string{even, logarithmic, listed},
		Finish: func(form string) error {
			if form == "" {
				return change(nil)
			}
			span := spanOf(n, setting.Usual)
			span.Log = form == logarithmic
			if span.Log && span.From == "0" {
				span.From = "(" + span.To + ") / 1000"
				if to, err := span.To.Literal(); err == nil {
					span.From = projects.Number(to.Middle() / 1000)
				}
			}
			if form != listed {
				return change(&projects.Numbers{Span: span})
			}
			if n != nil && n.Span == (projects.Span{}) {
				return nil
			}
			return change(&projects.Numbers{List: []projects.Value{span.From, span.To}})
		},
	}
	text := func(value, hint string, next func(text string) *projects.Numbers) widgets.Input {
		apply := func(text string) error {
			n := next(strings.TrimSpace(text))
			for _, v := range append(slices.Clone(n.List), n.From, n.To, n.Points) {
				_, err := expr.Parse(string(v))
				if err != nil && v != "" && strings.Contains(text, string(v)) {
					return err
				}
			}
			return change(n)
		}
		return widgets.Input{Value: value, Hint: hint, Type: apply, Finish: apply}
	}
	part := func(hint string, at func(*projects.Span) *projects.Value) widgets.Input {
		return text(string(*at(&n.Span)), hint, func(text string) *projects.Numbers {
			span := n.Span
			*at(&span) = projects.Value(text)
			return &projects.Numbers{Span: span}
		})
	}
	var rows []widgets.Row
	switch {
	case n == nil:
	case n.Span == projects.Span{}:
		form.Value = listed
		values := text(joinList(n.List), "1; 10; 100", func(text string) *projects.Numbers {
			return &projects.Numbers{List: splitList(text)}
		})
		rows = []widgets.Row{widgets.Line("   values", s.withUnit(setting, values)...)}
	default:
		form.Value = even
		if n.Log {
			form.Value = logarithmic
		}
		from := part("from", func(s *projects.Span) *projects.Value { return &s.From })
		to := part("to", func(s *projects.Span) *projects.Value { return &s.To })
		rows = []widgets.Row{
			widgets.Line("   from, to", s.withUnit(setting, from, to)...),
			widgets.Line("   points", part("", func(s *projects.Span) *projects.Value { return &s.Points })),
		}
	}
	rows = append([]widgets.Row{widgets.Line(setting.Label, form)}, rows...)
	last := &rows[len(rows)-1]
	*last = s.Row(last.Label, setting.Field, last.Inputs...)
	for i := range rows {
		rows[i].Key = setting.Field
	}
	return rows
}

// spanOf returns a span over the same values as n, or a usual one for the field.
func spanOf(n *projects.Numbers, usual projects.Span) projects.Span {
	switch {
	case n != nil && n.Span != projects.Span{}:
		return n.Span
	case n != nil && len(n.List) > 1:
		return projects.Span{
			From:   n.List[0],
			To:     n.List[len(n.List)-1],
			Points: projects.Value(strconv.Itoa(max(len(n.List), 21))),
		}
	case usual != projects.Span{}:
		return usual
	}
	return projects.Span{From: "0", To: "100", Points: "101"}
}

// A typed list has semicolons between its values, as a comma may be a decimal
// one or stand within an expression.
func joinList[T ~string](values []T) string {
	var parts []string
	for _, v := range values {
		parts = append(parts, string(v))
	}
	return strings.Join(parts, "; ")
}

func splitList(text string) (values []projects.Value) {
	if !strings.ContainsAny(text, ";(") {
		text = strings.ReplaceAll(text, ", ", ";")
	}
	for part := range strings.SplitSeq(text, ";") {
		part = strings.TrimSpace(part)
		if part != "" {
			values = append(values, projects.Value(part))
		}
	}
	return values
}
