package lesson

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"ramify/app/analysis"
	"ramify/editor/diagram"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
)

// Steps is how many the lesson on fuzzy apportionment has.
const Steps = 8

func apportionment() *topic {
	return &topic{
		title: "Fuzzy apportionment",
		opening: func(l Lesson) string {
			return fmt.Sprintf("How unavailable may %s be, when the other rates are known only roughly? The example "+
				"is %q. The method is that of Nguyen, Beugin, Berbineau and Marais (2019).", l.spec().Unknown,
				cmp.Or(l.project.Title, l.spec().Model))
		},
		steps:     apportionmentSteps[:],
		slider:    Lesson.slider,
		move:      Lesson.move,
		exercises: Lesson.fuzzyExercises,
	}
}

var apportionmentSteps = [Steps]step{
	{"The problem, and a fuzzy rate", Lesson.fuzzyRate},
	{"Cut every input at α", Lesson.cutInputs},
	{"The top event, cut by cut", Lesson.buildTop},
	{"The limit", Lesson.limit},
	{"The satisfaction curve", Lesson.trace},
	{"Crisp beside fuzzy", Lesson.crispAndFuzzy},
	{"Which component to improve", Lesson.components},
	{"Which rate to measure", Lesson.uncertainties},
}

func (l Lesson) slider() (label string, share float64) {
	switch name := l.rates[l.rate]; l.Step {
	case 0:
		return "Upper end of " + name, (l.number(name)[3] - l.span[0]) / (l.span[1] - l.span[0])
	case 1, 2:
		return "α = " + figure.Plain(l.alpha), l.alpha
	case 3, 4, 5:
		return l.spec().Unknown + " at " + figure.Short(l.tried), (l.tried - l.start) / (l.reach - l.start)
	case 7:
		return name + " narrowed by " + figure.Percent(l.known), l.known
	}
	return "", 0
}

func (l Lesson) move(share float64) Lesson {
	switch l.Step {
	case 0:
		return l.moveCorner(3, l.span[0]+share*(l.span[1]-l.span[0]))
	case 1, 2:
		l.alpha = math.Round(notchCount*share) / notchCount
	case 3, 4, 5:
		l.tried = min(figure.Round(l.start+share*(l.reach-l.start),
			3+max(int(math.Log10(2*l.reach/(l.reach-l.start))), 0)), 1)
	case 7:
		l.known = math.Round(notchCount*share) / notchCount
	}
	return l
}

func (l Lesson) moveCorner(corner int, x float64) Lesson {
	n := l.number(l.rates[l.rate])
	ends := []float64{l.span[0] + (l.span[1]-l.span[0])/200, n[0], n[1], n[2], n[3], l.span[1]}
	x = figure.Round(x, 3)
	if n[1] == n[2] && corner%3 != 0 {
		n[1] = min(max(x, n[0]), n[3])
		n[2] = n[1]
	} else {
		n[corner] = min(max(x, ends[corner]), ends[corner+2])
	}
	return l.withNumber(l.rates[l.rate], n)
}

// Grab returns what dragging does from a value along the horizontal axis of one of the step's plots.
func (l Lesson) Grab(plot int, from float64) func(x float64) Lesson {
	if l.rates == nil {
		return func(float64) Lesson { return l }
	}
	n := l.number(l.rates[l.rate])
	corner := 0
	for i, x := range n {
		if math.Abs(x-from) < math.Abs(n[corner]-from) || x == n[corner] && from > x {
			corner = i
		}
	}
	return func(x float64) Lesson {
		switch {
		case l.Step == 0:
			return l.moveCorner(corner, x)
		case l.Step == 5 || l.Step == 4 && plot == 1:
			return l.Move((x - l.start) / (l.reach - l.start))
		case l.Step == 3 || l.Step == 4:
			return l.Move(((l.limitValue()-x)/l.slope - l.start) / (l.reach - l.start))
		}
		return l
	}
}

func (l Lesson) limitValue() float64 {
	limit, _ := l.project.Scope().Constant(string(l.requirement.Limit))
	return limit
}

var membership = chart.Axis{Label: "Membership α", Share: true}

func (l Lesson) rateChart() (*chart.Chart, fuzzy.Number) {
	x := l.project.Parameter(l.rates[l.rate])
	n := l.number(l.rates[l.rate])
	c := &chart.Chart{
		Title: cmp.Or(x.Label, x.Name),
		X:     chart.Axis{Label: strings.TrimSuffix(x.Name+" ("+x.Unit+")", " ()"), Over: l.span[:]},
		Y:     membership,
	}
	c.Series = []chart.Series{
		{Style: chart.Area, X: n[:], Y: []float64{0, 1, 1, 0}},
		{Style: chart.Dotted, X: n[:], Y: []float64{0, 1, 1, 0}},
	}
	return c, n
}

// problem states the system's requirements, and the question.
func (l Lesson) problem() string {
	limits := lists.Map(l.spec().Requirements, func(r projects.Requirement) string {
		limit, _ := l.project.Scope().Constant(string(r.Limit))
		return fmt.Sprintf("%s at most %s (%s)", l.called(cmp.Or(r.Top, l.requirement.Top)), figure.Short(limit), r.ID)
	})
	return fmt.Sprintf("The system must keep the probability of %s. How unavailable may %s be?", suggest.List(limits),
		l.called(l.spec().Unknown))
}

// called names an event with its description.
func (l Lesson) called(id string) string {
	label := ""
	if gate := l.model().Gate(id); gate != nil {
		label = gate.Label
	} else if event := l.model().Event(id); event != nil {
		label = event.Label
	}
	if label == "" {
		return id
	}
	return id + ", “" + label + "”,"
}

func (l Lesson) fuzzyRate(_ context.Context, s *Slide) error {
	c, n := l.rateChart()
	c.Marks = []chart.Mark{
		{Label: "low " + figure.Short(n[0]), X: n[0]},
		{Label: "likeliest " + figure.Short(n.Middle()), X: n.Middle()},
		{Label: "high " + figure.Short(n[3]), X: n[3]},
	}
	s.Text = l.problem() + l.made + " The other rates are known only roughly, as fuzzy numbers. A membership " +
		"function says how plausible each value is: fully in its core, and not at all outside its support."
	s.Reading = fmt.Sprintf("%s is most likely %s, and surely between %s and %s.", l.rates[l.rate],
		figure.Short(n.Middle()), figure.Short(n[0]), figure.Short(n[3]))
	s.Hint = "Drag a corner. P shows another rate."
	s.charts = []*chart.Chart{c}
	return nil
}

func cutLine(cut fuzzy.Cut) chart.Series {
	return chart.Series{Style: chart.Dotted, X: []float64{cut.Low, cut.High}, Y: []float64{cut.Alpha, cut.Alpha}}
}

// cutsOf reads the α-cuts of a measure, each moved by some amount.
func cutsOf(r *analysis.Result, measure string, by float64) (cuts []fuzzy.Cut) {
	t := r.Tables.Named("membership")
	if t == nil {
		x := valueOf(r, measure)
		return []fuzzy.Cut{{Low: x, High: x}, {Alpha: 1, Low: x, High: x}}
	}
	for _, row := range t.Rows {
		if row[0].Text == measure {
			cuts = append(cuts, fuzzy.Cut{Alpha: row[1].Number, Low: row[2].Number + by, High: row[3].Number + by})
		}
	}
	return cuts
}

func between(cut fuzzy.Cut) string {
	if cut.Low == cut.High {
		return figure.Short(cut.Low)
	}
	return figure.Short(cut.Low) + " to " + figure.Short(cut.High)
}

// branch is the tree under the requirement's top, open along one way down to an event that uses the rate shown.
func (l Lesson) branch() (*diagram.Scene, error) {
	p := l.project.Clone()
	top := l.requirement.Top
	m := p.Model(l.spec().Model)
	inputs := m.Inputs()
	below := map[string]bool{top: true}
	users := p.Users(m.ID, l.rates[l.rate:l.rate+1])
	nearest := inputs[top]
	for queue, found := []string{top}, false; len(queue) > 0; queue = queue[1:] {
		for _, input := range inputs[queue[0]] {
			if !below[input] {
				below[input] = true
				queue = append(queue, input)
			}
			if !found && slices.Contains(users, input) {
				found = true
				nearest = []string{input}
			}
		}
	}
	p.DeleteNodes(m.ID, slices.DeleteFunc(m.NodeIDs(), func(id string) bool { return below[id] }))
	p.SetLayout(m.ID, nil)
	for _, g := range m.Gates {
		p.SetLayout(m.ID, append(p.Layout[m.ID], projects.Placement{ID: g.ID, Collapsed: true}))
	}
	p.Reveal(m.ID, nearest, nil)
	return diagram.Build(p, m, false)
}

func (l Lesson) cutInputs(ctx context.Context, s *Slide) (err error) {
	c, n := l.rateChart()
	own := n.Cut(l.alpha)
	cut := l.project.Clone()
	c.Series = append(c.Series, cutLine(fuzzy.Cut{Alpha: l.alpha, Low: own.Low, High: own.High}))
	c.Marks = []chart.Mark{{Label: figure.Short(own.Low), X: own.Low}, {Label: figure.Short(own.High), X: own.High}}
	for _, name := range l.rates {
		side := l.number(name).Cut(l.alpha)
		cut.Parameter(name).Value = projects.Call("interval", figure.Full(side.Low), figure.Full(side.High))
	}
	s.scene, err = l.branch()
	if err != nil {
		return err
	}
	s.charts = []*chart.Chart{c}
	s.texts = map[string]string{}
	for _, node := range s.scene.Nodes[:min(len(s.scene.Nodes), 40)] {
		if r, err := l.probability(ctx, cut, node.ID, 0, 2); err == nil && node.ID != l.spec().Unknown {
			s.texts[node.ID] = between(cutsOf(r, "probability", 0)[0])
		}
	}
	s.Text = "The α-cut is the interval of the values whose membership is at least α. " + cutByHand(n, l.alpha) +
		" Cut every input at the same α, and each gate gets the interval of all that its inputs can give."
	s.Reading = fmt.Sprintf("At α = %s, %s is %s, without %s.", figure.Plain(l.alpha), l.requirement.Top,
		s.texts[l.requirement.Top], l.spec().Unknown)
	return ctx.Err()
}

// cutByHand works out the two ends of an α-cut in numbers.
func cutByHand(n fuzzy.Number, alpha float64) string {
	write := func(x float64) string { return figure.Digits(figure.Round(x, 4), 4) }
	cut := n.Cut(alpha)
	return fmt.Sprintf("The cut runs from %[2]s + %[1]s × (%[3]s − %[2]s) = %[4]s "+
		"to %[5]s − %[1]s × (%[5]s − %[6]s) = %[7]s.",
		figure.Plain(alpha), write(n[0]), write(n[1]), write(cut.Low), write(n[3]), write(n[2]), write(cut.High))
}

func (l Lesson) buildTop(ctx context.Context, s *Slide) error {
	r, err := l.probability(ctx, l.project, l.requirement.Top, 0, 51)
	if err != nil {
		return err
	}
	cuts := cutsOf(r, "probability", 0)
	c := &chart.Chart{
		Title: "The cuts of " + l.requirement.Top,
		X: chart.Axis{
			Label: "Probability of " + l.requirement.Top + ", without " + l.spec().Unknown,
			Over:  []float64{0, 1.05 * cuts[0].High},
		},
		Y: membership,
	}
	whole := analysis.Outline("", cuts)
	whole.Style = chart.Line
	cuts = slices.DeleteFunc(cuts, func(cut fuzzy.Cut) bool { return cut.Alpha > l.alpha+1e-9 })
	stack := chart.Series{}
	for i := 0; i < len(cuts); i += 5 {
		stack.X = append(stack.X, cuts[i].Low, cuts[i].High, math.NaN())
		stack.Y = append(stack.Y, cuts[i].Alpha, cuts[i].Alpha, math.NaN())
	}
	shade := analysis.Outline("", cuts)
	shade.Style = chart.Area
	c.Series = []chart.Series{shade, stack, cutLine(cuts[len(cuts)-1]), whole}
	s.charts = []*chart.Chart{c}
	s.Text = "Draw the top's interval at the height of its cut, and raise α. " +
		"The intervals pile up into its membership function. " +
		"Its sides need not be straight: they bend wherever a rate divides, as μ does in λ / (λ + μ), " +
		"or where fuzzy inputs are multiplied."
	s.Reading = fmt.Sprintf("The cut at α = %s is %s.", figure.Plain(l.alpha), between(cuts[len(cuts)-1]))
	return nil
}

// limitChart shows the rest of the system against what the unknown leaves of the limit.
func (l Lesson) limitChart(r *analysis.Result) (c *chart.Chart, share float64) {
	taken := l.slope * l.tried
	cuts := cutsOf(r, l.requirement.ID, -taken)
	left := l.limitValue() - taken
	share = valueOf(r, "satisfactionAtTrial "+l.requirement.ID)
	c = &chart.Chart{
		Title: l.requirement.ID + " limits " + l.requirement.Top,
		Y:     membership,
		Marks: []chart.Mark{{Label: "left for the rest: " + figure.Short(left), X: left, Alert: true}},
	}
	c.X = chart.Axis{
		Label: fmt.Sprintf("Probability of %s, less what %s adds", l.requirement.Top, l.spec().Unknown),
		Over:  []float64{max(l.limitValue()-l.slope*l.reach, 0), max(l.limitValue()-l.slope*l.start, 0)},
	}
	if left < 0 {
		c.Marks[0] = chart.Mark{Label: "nothing is left for the rest", Alert: true}
	}
	c.Series = []chart.Series{analysis.Outline("", cuts), analysis.Within("", cuts, left)}
	return c, share
}

func (l Lesson) limit(ctx context.Context, s *Slide) error {
	r, err := l.apportion(ctx, l.tried)
	if err != nil {
		return err
	}
	c, share := l.limitChart(r)
	s.Text = fmt.Sprintf("%s may be at most %s. Whatever %s takes of that is lost to the rest of the system. "+
		"The satisfaction percentage (SP) is the share of the area that lies within what is left.",
		l.requirement.Top, figure.Short(l.limitValue()), l.spec().Unknown)
	s.Reading = fmt.Sprintf("With %s at %s, %s of the area is within the limit.", l.spec().Unknown,
		figure.Short(l.tried), figure.Percent(share))
	s.Hint = "Drag the line."
	s.charts = []*chart.Chart{c}
	return nil
}

// curve is a column of the satisfaction, with the point tried marked.
func (l Lesson) curve(r *analysis.Result, column, name string) *chart.Chart {
	t := r.Tables.Named("satisfaction")
	return &chart.Chart{
		Title:  "Satisfaction",
		X:      chart.Axis{Label: "Unavailability of " + l.spec().Unknown, Over: []float64{l.start, l.reach}},
		Y:      chart.Axis{Label: "Satisfaction", Share: true},
		Series: []chart.Series{{Name: name, X: t.Column("unavailability"), Y: t.Column(column)}},
	}
}

func (l Lesson) trace(ctx context.Context, s *Slide) error {
	r, err := l.apportion(ctx, l.tried)
	if err != nil {
		return err
	}
	area, _ := l.limitChart(r)
	c := l.curve(r, "overall", "")
	c.Series = nil
	var each []string
	for _, own := range l.spec().Requirements {
		c.Series = append(c.Series, l.curve(r, own.ID, own.ID).Series...)
		each = append(each, own.ID+" is "+figure.Percent(valueOf(r, "satisfactionAtTrial "+own.ID)))
	}
	overall := valueOf(r, "satisfactionAtTrial")
	c.Marks = []chart.Mark{{Label: figure.Percent(overall), X: l.tried, Alert: true}}
	s.Text = fmt.Sprintf("Let %s grow worse, and plot the shaded share as the line moves. "+
		"That is the satisfaction curve of %s.", l.spec().Unknown, l.requirement.ID)
	s.Reading = fmt.Sprintf("At %s, %s satisfied.", figure.Short(l.tried), suggest.List(each))
	if len(each) > 1 {
		least := l.curve(r, "overall", "overall").Series[0]
		least.Style = chart.Main
		c.Series = append(c.Series, least)
		s.Text += " Each requirement has such a curve, and at each point the lowest counts. That is the overall " +
			"satisfaction, which the next steps use."
		s.Reading += " Overall it is " + figure.Percent(overall) + "."
	}
	s.Hint = "Drag the line."
	s.charts = []*chart.Chart{area, c}
	return nil
}

func (l Lesson) crispAndFuzzy(ctx context.Context, s *Slide) error {
	r, err := l.apportion(ctx, l.tried)
	if err != nil {
		return err
	}
	c := l.curve(r, "overall", "fuzzy rates")
	crisp := min(max(valueOf(r, "crisp"), l.start), l.reach)
	c.Series = append(c.Series, chart.Series{
		Name: "likeliest rates alone",
		X:    []float64{l.start, crisp, crisp, l.reach},
		Y:    []float64{1, 1, 0, 0},
	})
	c.Marks = []chart.Mark{
		{
			Label: figure.Percent(valueOf(r, "satisfactionAtTrial")) + " at " + figure.Short(l.tried),
			X:     l.tried,
			Alert: true,
		},
	}
	s.Text = "With the likeliest rates alone the answer is a cliff: all is well up to one value. " +
		"The fuzzy curve shows how much that overstates. "
	s.charts = []*chart.Chart{c}
	if valueOf(r, "certain") >= 0 {
		s.Text += "Only up to " + figure.Short(valueOf(r, "certain")) +
			" is every requirement met for certain (SP = 100%)."
	} else {
		s.Text += "Here no target is certain."
	}
	s.Reading = fmt.Sprintf("The crisp answer, %s, is only %s satisfied.", figure.Short(valueOf(r, "crisp")),
		figure.Percent(valueOf(r, "satisfactionAtCrisp")))
	return nil
}
