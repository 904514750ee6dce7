package report

import (
	"regexp"
	"strings"

	"ramify/internal/element"
	"ramify/internal/lists"
)

// terms are defined in a report that uses them. They follow IEC 60050-192, 61025 and 61508, and EN 50126.
var terms = []struct{ pattern, term, meaning string }{
	{`α-cut`, "α-cut", "The values of a fuzzy number whose membership is at least α. At 0 it is the support, " +
		"and at 1 the core."},
	{`[Bb]asic event`, "Basic event", "An event that is not developed further, and has a law of its own."},
	{`\[\S+ [^\]]+\]`, "[A B]", "A common-cause failure (CCF) that strikes just the events A and B. " +
		"[A] is the failure of A alone."},
	{`crisp`, "Crisp", "With every fuzzy input at the middle of its core."},
	{`\bExact\b`, "Exact", "Nothing is sampled, cut short or searched without proof. Rounding remains, and any " +
		"other error is stated with the result."},
	{`[Hh]azard rate`, "Hazard rate", "The failure frequency w over 1 − Q: how often the hazard arises while " +
		"it is not present."},
	{`[Mm]embership`, "Membership function", "How plausible each value of a fuzzy number is, from 0 to 1."},
	{`cut set`, "Minimal cut set", "A set of basic events that together cause the top event, with none to spare."},
	{`MTTF`, "MTTF", "The mean time to failure, from the initial state to the first failure."},
	{`PFDavg`, "PFDavg", "The average probability of dangerous failure on demand."},
	{`PFH`, "PFH", "The average frequency of dangerous failure, per hour."},
	{`\bSIL\b`, "SIL", "Safety integrity level. Here it is the band of IEC 61508 in which a figure lies, and " +
		"no claim that the other requirements of that level are met."},
	{`\bSP\b`, "SP", "Satisfaction percentage: the share of the area under a membership function that lies " +
		"within a limit."},
	{`in the long run|[Ss]teady-state`, "Steady state, long run", "The mean over an unlimited time, in which the " +
		"initial state no longer matters."},
	{`TFFR`, "TFFR", "Tolerable functional failure rate: the share of a tolerable hazard rate (THR) that one " +
		"function may use."},
	{`top event`, "Top event", "The event whose causes a fault tree analyses."},
	{`[Uu]navailability`, "Unavailability Q", "The probability of being in the failed state at a given time."},
	{`[Uu]nreliability`, "Unreliability F", "The probability of having failed at least once by a given time."},
	{`\de-\d`, "1e-5", "1 × 10⁻⁵."},
}

// definitions explains the terms that the document has used, and the gates of the models.
func (w *writer) definitions() {
	text := w.text()
	g := grid{headings: []string{"Term", "Definition"}}
	for _, t := range terms {
		if regexp.MustCompile(t.pattern).MatchString(text) {
			g.rows = append(g.rows, []string{t.term, t.meaning})
		}
	}
	w.captioned("Terms and symbols", g)
	used := map[string]bool{}
	for _, m := range w.project.Models {
		for _, gate := range m.Gates {
			used[gate.Type] = true
		}
	}
	gates := lists.Filter(element.GateKinds, func(kind element.GateKind) bool { return used[kind.Name] })
	w.captioned("Gates", grid{
		headings: []string{"Gate", "Definition"},
		rows: lists.Map(gates, func(kind element.GateKind) []string {
			return []string{element.GateTitle(kind.Name), kind.Help}
		}),
	})
}

// text returns all the words so far, but for those in pictures.
func (d *Document) text() string {
	var all strings.Builder
	for _, b := range d.blocks {
		all.WriteString(b.text + "\n")
		if b.grid == nil {
			continue
		}
		for _, row := range append([][]string{b.grid.headings}, b.grid.rows...) {
			all.WriteString(strings.Join(row, "\n") + "\n")
		}
	}
	return all.String()
}
