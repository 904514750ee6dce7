package analysis

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/widgets/table"
)

// Movement is how one result moved between two versions of a project.
type Movement struct {
	Analysis string `json:"analysis"`
	Top      string `json:"top,omitempty"`
	// Remark says why there are no figures, or how far they can be trusted.
	Remark  string  `json:"remark,omitempty"`
	Figures []Moved `json:"figures"`
	// result gives the figures their labels.
	result *Result
}

// Moved is a figure before and after. One that a version lacks is blank.
type Moved struct {
	Name string     `json:"name"`
	Old  table.Cell `json:"old"`
	New  table.Cell `json:"new"`
}

// Title names the result.
func (m Movement) Title() string { return strings.TrimSuffix(m.Analysis+", "+m.Top, ", ") }

// Details has a line for each figure, and one for the remark.
func (m Movement) Details() (lines []string) {
	for _, f := range m.Figures {
		a, b := f.Old.Number, f.New.Number
		write := apart(a, b)
		by := ""
		side := func(c table.Cell) string {
			if c.IsText {
				return "none"
			}
			return write(c.Number)
		}
		if ratio := b / a; ratio > 2 && !math.IsInf(ratio, 0) {
			by = " (× " + figure.Short(ratio) + ")"
		} else if ratio > 1e-300 && ratio < 0.5 {
			by = " (÷ " + figure.Short(a/b) + ")"
		} else if ratio > 1 && ratio <= 2 {
			by = " (+" + figure.Digits(100*(ratio-1), 2) + "%)"
		} else if ratio >= 0.5 && ratio <= 1 {
			by = " (" + figure.Digits(100*(ratio-1), 2) + "%)"
		}
		lines = append(lines, fmt.Sprintf("%s: %s → %s%s", m.label(f.Name), side(f.Old), side(f.New), by))
	}
	if m.Remark != "" {
		lines = append(lines, m.Remark)
	}
	return lines
}

// cellName is that of a figure in a table: table[row].column.
var cellName = regexp.MustCompile(`^(\w+)\[(.*)\]\.([^\]]+)$`)

func (m Movement) label(name string) string {
	if m.result == nil {
		return name
	}
	if i := slices.IndexFunc(m.result.Values, func(v Value) bool { return v.Name == name }); i >= 0 {
		return m.result.Values[i].Label
	}
	parts := cellName.FindStringSubmatch(name)
	if parts == nil || m.result.Tables.Named(parts[1]) == nil {
		return name
	}
	t := m.result.Tables.Named(parts[1])
	headings := study.ShowTable(m.result, t).Columns
	if column := slices.Index(t.Columns, parts[3]); column >= 0 {
		return fmt.Sprintf("%s, where %s is %s", headings[column], headings[0], parts[2])
	}
	return name
}

// Movements sets the results of two versions side by side.
func Movements(old, next []Outcome) (all []Movement) {
	type key struct{ analysis, top string }
	var order []key
	results := map[key][2]*Result{}
	failures := map[string][2]error{}
	for side, outcomes := range [][]Outcome{next, old} {
		for _, o := range outcomes {
			own := failures[o.Analysis.ID]
			own[side] = o.Err
			failures[o.Analysis.ID] = own
			if o.Err != nil && side == 0 {
				order = append(order, key{analysis: o.Analysis.ID})
			}
			for _, r := range o.Results {
				k := key{r.Analysis, r.Top}
				pair, known := results[k]
				if !known && failures[r.Analysis][0] == nil {
					order = append(order, k)
				}
				pair[side] = r
				results[k] = pair
			}
		}
	}
	for _, k := range order {
		m := Movement{Analysis: k.analysis, Top: k.top, Figures: []Moved{}}
		switch now, before := results[k][0], results[k][1]; {
		case failures[k.analysis][0] != nil:
			m.Remark = "It cannot be solved now: " + figure.FirstLine(failures[k.analysis][0])
		case now == nil:
			m.Remark = "It is gone. " + before.Summary
		case before == nil:
			m.Remark = "It had no result before. " + now.Summary
		default:
			m.compare(before, now)
		}
		all = append(all, m)
	}
	return all
}

func (m *Movement) compare(before, now *Result) {
	m.result = now
	old := map[string]table.Cell{}
	figures := figuresOf(now)
	for _, v := range figuresOf(before) {
		old[v.Name] = table.Number(v.Number)
	}
	others := 0
	for i, v := range figures {
		was, known := old[v.Name]
		delete(old, v.Name)
		if !known {
			was = table.Blank()
		} else if !differ(was.Number, v.Number) {
			continue
		}
		// The tables speak only where the values do not.
		if i < len(now.Values) || known && len(m.Figures) < 6 && !strings.HasSuffix(v.Name, ".total") &&
			!slices.ContainsFunc(m.Figures, func(f Moved) bool { return !strings.Contains(f.Name, ".") }) {
			m.Figures = append(m.Figures, Moved{v.Name, was, table.Number(v.Number)})
		} else {
			others++
		}
	}
	switch {
	case len(m.Figures) == 0 && others+len(old) > 0:
		m.Remark = "Its values are the same, and its tables differ."
	case len(m.Figures) == 0:
		m.Remark = "It is unchanged."
	case !before.Exact || !now.Exact:
		m.Remark = "It is not exact, so a small move may lie within its error."
	}
}
