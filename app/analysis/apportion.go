package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"ramify/internal/figure"
	"ramify/internal/progress"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/apportion"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
	"ramify/widgets/table"
)

func apportionKind() Kind {
	return Kind{
		Name: "apportion", Title: "Apportion a target",
		Settings: []Setting{
			{"model", "Model", ""},
			{"unknown", "Solve for", "the unknown event"},
			{"requirements", "Requirements", ""},
			{"combine", "Combine", "exact"},
			{"time", "Time", "long run"},
			{"domain", "Plot over", "automatic"},
			{"trial", "Try", "the crisp limit"},
			{"satisfaction", "Wanted", "satisfaction, 0 to 1"},
			{"levels", "α levels", "101"},
		},
		prepare: prepareApportion,
		start:   func(p *projects.Project, a *projects.Analysis) { AddRequirement(p, a, "") },
	}
}

// AddRequirement gives an apportionment one more requirement, on a node or
// else on the tree's top. Its limit leaves room, so that there is a curve to see.
func AddRequirement(p *projects.Project, a *projects.Analysis, top string) {
	var ids []string
	for _, r := range a.Requirements {
		ids = append(ids, r.ID)
	}
	r := projects.Requirement{ID: projects.FreshName("R1", ids), Limit: "1e-4"}
	if m := p.Model(a.Model); m != nil && len(m.Tops()) > 0 {
		r.Top = cmp.Or(top, m.Tops()[0])
		ctx, cancel := context.WithTimeout(context.Background(), 200*time.Millisecond)
		defer cancel()
		if o, _ := Survey(ctx, p, m.ID, a, ""); o.Values[r.Top] > 0 {
			r.Limit = projects.Number(min(figure.Round(3*o.Values[r.Top], 1), 1))
		}
	}
	a.Requirements = append(a.Requirements, r)
}

type apportionment struct {
	*hybrid
	static  *faulttree.Tree
	unknown string
	tops    []string
	limits  []float64
	time    float64
	domain  []float64
	levels  int
	// trial and wanted are negative when they were not given.
	trial, wanted float64
}

func prepareApportion(j *job) []task {
	j.refuseSimulation()
	q := &apportionment{
		unknown: j.unknown(),
		time:    j.time(),
		domain:  j.numbers("domain", j.spec.Domain, 0, 1),
		levels:  j.levels(staticLevels),
		trial:   j.number("trial", j.spec.Trial, -1, 0, 1),
		wanted:  j.number("satisfaction", j.spec.Satisfaction, -1, 0, 1),
	}
	if !slices.Contains([]string{"", "exact", "additive"}, j.spec.Combine) {
		j.fail("combine", fmt.Errorf("there is no way %q; use exact or additive", j.spec.Combine))
	}
	if len(j.spec.Requirements) == 0 {
		j.fail("requirements", errors.New("there are none; add one, with a top and a limit"))
	}
	taken := []string{"", "unavailability", "overall"}
	for _, r := range j.spec.Requirements {
		field := "requirement " + r.ID
		if slices.Contains(taken, r.ID) {
			j.fail(field, fmt.Errorf("%q cannot name its column in the table; give it an id of its own", r.ID))
		}
		top := r.Top
		if tops := j.model.Tops(); top == "" && len(tops) == 1 {
			top = tops[0]
		}
		if j.hasNode(field+", top", top) {
			q.tops = append(q.tops, top)
		}
		if r.Limit == "" {
			j.fail(field+", limit", errors.New("there is none; give the greatest probability allowed"))
		}
		taken = append(taken, r.ID)
		q.limits = append(q.limits, j.number(field+", limit", r.Limit, 0, 0, 1))
	}
	q.hybrid = j.hybrid(q.tops...)
	j.checkSampled("time", q.tree.Step, q.time)
	if j.problems.Err() == nil && q.tree.Find(q.unknown) < 0 {
		j.fail("unknown",
			fmt.Errorf("%q feeds none of the requirements' tops; connect it, or choose another", q.unknown))
	}
	j.problems = append(j.problems, j.model.CheckGroups()...)
	return []task{func(ctx context.Context, r *Result) error { return unsimulated(q.solve(ctx, r)) }}
}

// unknown reads the event that is solved for.
func (j *job) unknown() string {
	var candidates []string
	for _, e := range j.model.Events {
		if law, _ := e.Law.Call(); law == "unknown" {
			candidates = append(candidates, e.ID)
		}
	}
	switch id := j.spec.Unknown; {
	case id == "" && len(candidates) == 1:
		return candidates[0]
	case id == "" && len(candidates) == 0:
		j.fail("unknown", errors.New("there is no event to solve for; choose one, or give one the law unknown"))
	case id == "":
		j.fail("unknown", fmt.Errorf("%s are all unknown; choose the one to solve for", suggest.List(candidates)))
	case j.model.Event(id) == nil:
		j.fail("unknown", projects.NoSuch("event", id, j.model.EventIDs()))
	}
	return j.spec.Unknown
}

func (q *apportionment) solve(ctx context.Context, r *Result) error {
	var tops []int
	for _, top := range q.tops {
		tops = append(tops, q.tree.Find(top))
	}
	v, err := q.reduce(ctx, tops...)
	if err != nil {
		return err
	}
	names, inputs := v.Inputs()
	problem := apportion.Problem{
		Inputs:   inputs,
		Unknown:  v.static.Find(q.unknown),
		Additive: q.job.spec.Combine == "additive",
	}
	q.static = v.static
	if problem.Unknown < 0 || problem.Unknown >= len(v.static.Events) {
		return fmt.Errorf("%s lies under a dynamic gate or is a link, where its unavailability alone does not decide "+
			"the top; solve for an event in a static part, or sweep its rate", q.unknown)
	}
	for i, spec := range q.job.spec.Requirements {
		top := v.Node(v.nodes[i], q.time)
		problem.Requirements = append(problem.Requirements,
			apportion.Requirement{Name: spec.ID, Top: top, Limit: q.limits[i]})
		if top.Polarity(problem.Unknown) == fuzzy.Flat {
			r.warn("requirement %q: %s does not feed %s", spec.ID, q.unknown, q.tops[i])
		}
	}
	if q.static.Events[problem.Unknown].Law != faulttree.Never {
		r.warn("%s is solved for, so its law %s is set aside", q.unknown, q.job.model.Event(q.unknown).Law)
	}
	study, err := apportion.Solve(ctx, problem)
	if err != nil {
		return err
	}
	if err := q.addValues(ctx, r, study); err != nil {
		return err
	}
	if !q.job.brief {
		if q.domain == nil {
			q.domain = automaticDomain(study)
		}
		if err := q.addCurves(ctx, r, study); err != nil {
			return err
		}
		if err := q.addImportance(ctx, r, study, names); err != nil {
			return err
		}
	}
	q.declareStatic(r, v, q.time, q.unknown)
	q.cautionOrder(r)
	q.declareStudy(r, study, problem)
	return nil
}

func (q *apportionment) declareStudy(r *Result, study *apportion.Study, problem apportion.Problem) {
	assurance, areaError := study.Quality()
	if problem.Additive {
		r.Method += ", unknown added to the top"
		r.Accuracy = append(r.Accuracy,
			fmt.Sprintf("Additive: each top is taken as its value without %s plus the unavailability of %[1]s. "+
				"That never understates the top, so the limits err on the safe side; "+
				"combine exact evaluates the tree itself.", q.unknown))
	}
	(&ranging{result: r, inputs: problem.Inputs, assurance: assurance}).declare()
	if len(problem.Inputs) > 0 {
		r.Accuracy = append(r.Accuracy,
			fmt.Sprintf("Satisfactions are integrated over α with an estimated error below %s.",
				figure.Full(powerAbove(areaError, 1e-9))))
		r.Exact = r.Exact && areaError < 1e-5
	}
}

func (q *apportionment) addValues(ctx context.Context, r *Result, study *apportion.Study) (err error) {
	atCrisp := 0.0
	if !math.IsInf(study.Crisp, -1) {
		_, atCrisp, err = study.Satisfaction(ctx, min(study.Crisp, 1))
		if err != nil {
			return err
		}
	}
	of := "unavailability of " + q.unknown
	r.Values = Values{
		{"certain", "Certain " + of, study.Certain}, {"impossible", "Impossible " + of, study.Impossible},
		{"crisp", "Crisp " + of, study.Crisp}, {"satisfactionAtCrisp", "Satisfaction at the crisp limit", atCrisp},
	}
	r.Summary = q.verdict(study, atCrisp)
	if q.trial >= 0 {
		each, satisfaction, err := study.Satisfaction(ctx, q.trial)
		if err != nil {
			return err
		}
		r.Values = append(r.Values, Value{
			"satisfactionAtTrial", "Satisfaction at " + figure.Short(q.trial), satisfaction,
		})
		for i, spec := range q.job.spec.Requirements {
			r.Values = append(r.Values, Value{
				"satisfactionAtTrial " + spec.ID,
				"Satisfaction of " + spec.ID + " at " + figure.Short(q.trial),
				each[i],
			})
		}
		r.Summary += fmt.Sprintf(" At %s the satisfaction is %s.", figure.Short(q.trial), figure.Percent(satisfaction))
	}
	if q.wanted >= 0 {
		allowed, err := study.Allowed(ctx, q.wanted)
		if err != nil {
			return err
		}
		r.Values = append(r.Values, Value{"allowed", "Allowed " + of, allowed})
		if allowed < 0 {
			r.Summary += fmt.Sprintf(" A satisfaction of %s is out of reach.", figure.Percent(q.wanted))
		} else {
			r.Summary += fmt.Sprintf(" A satisfaction of %s allows %s.", figure.Percent(q.wanted),
				figure.Short(min(allowed, 1)))
		}
	}
	return nil
}

func (q *apportionment) verdict(s *apportion.Study, atCrisp float64) string {
	write := figure.Apart(s.Certain, s.Impossible)
	certain := write(s.Certain)
	impossible := write(s.Impossible)
	crisp := write(s.Crisp)
	switch {
	case s.Impossible < 0:
		return fmt.Sprintf("No target can be set for %s: the rest of the system already misses a limit, "+
			"even if %[1]s never fails.", q.unknown)
	case s.Certain >= 1:
		return fmt.Sprintf("%s needs no target: every limit is met even if it is always down.", q.unknown)
	case s.Certain == s.Impossible:
		return fmt.Sprintf("Every limit is met while the unavailability of %s is at most %s. "+
			"No fuzzy input bears on it, so satisfaction drops there from 100%% to 0.", q.unknown, crisp)
	}
	text := fmt.Sprintf("Certain up to an unavailability of %s for %s.", certain, q.unknown)
	if s.Certain < 0 {
		text = fmt.Sprintf("No target for %s is certain: at its worst the rest of the system already misses a limit.",
			q.unknown)
	}
	if s.Impossible <= 1 {
		text += fmt.Sprintf(" Impossible from %s.", impossible)
	}
	switch {
	case s.Crisp < 0:
		return text + " With crisp inputs the rest of the system already misses a limit."
	case s.Crisp > 1:
		return text + " Crisp inputs would allow it to be always down."
	}
	return text + fmt.Sprintf(" Crisp inputs allow %s, where the satisfaction is %s.", crisp, figure.Percent(atCrisp))
}

// automaticDomain covers the fall of the curve with a margin, in round steps.
func automaticDomain(s *apportion.Study) []float64 {
	from := min(max(s.Certain, 0), 1)
	to := min(max(s.Impossible, 0), 1)
	margin := (to - from) / 5
	if margin <= 1e-9*to {
		margin = to / 2
	}
	if to == 0 {
		margin = min(-s.Impossible, 1)
	}
	margin = max(margin, 1e-200)
	from = max(from-margin, 0)
	to = min(to+margin, 1)
	step := math.Pow10(int(math.Floor(math.Log10((to - from) / 100))))
	for _, factor := range []float64{5, 2} {
		if (to-from)/(factor*step) >= 100 {
			step *= factor
			break
		}
	}
	var domain []float64
	for i := math.Floor(from / step); i*step < to+step/2; i++ {
		domain = append(domain, min(figure.Round(i*step, 14), 1))
	}
	return domain
}

func (q *apportionment) addCurves(ctx context.Context, r *Result, study *apportion.Study) error {
	columns := []string{"unavailability"}
	for _, spec := range q.job.spec.Requirements {
		columns = append(columns, spec.ID)
	}
	curves := r.addTable("satisfaction", append(columns, "overall")...)
	for _, u := range q.domain {
		each, overall, err := study.Satisfaction(ctx, u)
		if err != nil {
			return err
		}
		curves.Add(table.Numbers(slices.Concat([]float64{u}, each, []float64{overall})...)...)
	}
	allowed := r.addTable("allowed", "satisfaction", "unavailability")
	for percent := range 101 {
		u, err := study.Allowed(ctx, float64(percent)/100)
		if err != nil {
			return err
		}
		allowed.Add(table.Numbers(float64(percent)/100, u)...)
	}
	r.Charts = append(r.Charts, q.satisfactionChart(curves.Sorted(0, false), study))

	u := q.trial
	if u < 0 {
		u = min(max(study.Crisp, 0), 1)
	}
	shares, _, err := study.Satisfaction(ctx, u)
	for i := 0; i < len(shares) && err == nil; i++ {
		var cuts []fuzzy.Cut
		cuts, err = study.Membership(ctx, i, u, q.levels)
		if err == nil {
			r.addCuts(q.job.spec.Requirements[i].ID, cuts)
			r.Charts = append(r.Charts, q.limitChart(i, u, shares[i], cuts))
		}
	}
	return err
}

func (q *apportionment) addImportance(
	ctx context.Context, r *Result, study *apportion.Study, parameters []string,
) error {
	groupOf := map[string]string{}
	for _, e := range q.job.model.Events {
		groupOf[e.ID] = cmp.Or(e.Group, e.ID)
	}
	// A member of a common-cause group is the Or of the failures that hold it, so each of those counts in its group.
	holders := map[string][]string{}
	for _, gate := range q.static.Gates {
		if group, isEvent := groupOf[gate.Name]; isEvent && q.job.model.CommonCause(gate.Name) != nil {
			for _, input := range gate.Inputs {
				holders[q.static.Name(input)] = appendNew(holders[q.static.Name(input)], group)
			}
		}
	}
	groupsOf := func(e faulttree.Event) []string {
		if groups := holders[e.Name]; groups != nil {
			return groups
		}
		return []string{cmp.Or(groupOf[e.Name], e.Name)}
	}
	var groups []string
	members := map[string][]int{}
	for event, e := range q.static.Events {
		if e.Name == q.unknown || e.Law == faulttree.Supplied {
			continue
		}
		for _, group := range groupsOf(e) {
			if members[group] == nil {
				groups = append(groups, group)
			}
			members[group] = append(members[group], event)
		}
	}
	measures := make([]float64, len(groups)+len(parameters))
	for i := range measures {
		progress.Report(ctx, float64(i)/float64(len(measures)))
		var err error
		if i < len(groups) {
			measures[i], err = study.CIM(ctx, members[groups[i]], q.domain)
		} else {
			measures[i], err = study.UIM(ctx, i-len(groups), q.domain)
		}
		if err != nil {
			return err
		}
	}
	addRanking(r, r.addTable("cim", "group", "cim", "rank"), "Component importance", groups, measures[:len(groups)])
	addRanking(r, r.addTable("uim", "parameter", "uim", "rank"), "Uncertainty importance", parameters,
		measures[len(groups):])
	return nil
}
