package trees

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"ramify/app/internal/study"
	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/apportion"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
	"ramify/widgets/table"
)

func init() {
	study.Register(study.Kind{
		Name: "apportion", Title: "Apportion a target", Subject: projects.FaultTree, Order: 170,
		Settings: []study.Setting{
			study.ModelSetting,
			study.Form{
				Field:   "unknown",
				Label:   "Solve for",
				Default: "the unknown event",
				Options: study.OfModel((*projects.Model).EventIDs),
			},
			study.Form{Field: "requirements", Label: "Requirements"},
			study.Form{Field: "combine", Label: "Combine", Default: "exact", Options: study.OneOf("exact", "additive")},
			study.TimeSetting,
			plottedDomain,
			trialUnavailability,
			requiredSatisfaction,
			study.ManyLevels,
		},
		Prepare:          prepareApportion,
		Start:            func(p *projects.Project, a *projects.Analysis) { AddRequirement(p, a, "") },
		NeedsSettings:    true,
		OffersMembership: true,
		LacksTop:         true,
	})
}

var (
	plottedDomain = study.List{
		Field: "domain", Label: "Plot over", Default: "automatic", Most: 1,
		Usual: projects.Span{From: "0", To: "1e-3", Points: "101"},
	}
	trialUnavailability = study.Real{
		Field: "trial", Label: "Trial unavailability", Default: "the crisp limit", Absent: -1, Most: 1,
	}
	requiredSatisfaction = study.Real{
		Field:   "satisfaction",
		Label:   "Required satisfaction",
		Default: "0 to 1",
		Absent:  -1,
		Most:    1,
	}
)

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
		if o, _ := study.Survey(ctx, p, m.ID, a, ""); o.Values[r.Top] > 0 {
			r.Limit = projects.Number(min(figure.Round(3*o.Values[r.Top], 1), 1))
		}
	}
	a.Requirements = append(a.Requirements, r)
}

type apportionment struct {
	*hybrid
	static  *faulttree.Tree
	unknown string
	// law is the one that it has in the model, and commonCauses names the events of its group, if it has one.
	law          projects.Value
	commonCauses []string
	tops         []string
	limits       []float64
	time         float64
	domain       []float64
	levels       int
	// trial and wanted are negative when they were not given.
	trial, wanted float64
}

func prepareApportion(j *study.Job) []study.Task {
	j.RefuseSimulation()
	q := &apportionment{
		unknown: readUnknown(j),
		time:    study.TimeSetting.Read(j),
		domain:  plottedDomain.Read(j),
		levels:  study.ManyLevels.Read(j),
		trial:   trialUnavailability.Read(j),
		wanted:  requiredSatisfaction.Read(j),
	}
	if !slices.Contains([]string{"", "exact", "additive"}, j.Spec.Combine) {
		j.Fail("combine", fmt.Errorf("there is no way %q; use exact or additive", j.Spec.Combine))
	}
	if len(j.Spec.Requirements) == 0 {
		j.Fail("requirements", errors.New("there are none; add one, with a top and a limit"))
	}
	taken := []string{"", "unavailability", "overall"}
	for _, r := range j.Spec.Requirements {
		field := "requirement " + r.ID
		if slices.Contains(taken, r.ID) {
			j.Fail(field, fmt.Errorf("%q cannot name its column in the table; give it an id of its own", r.ID))
		}
		top := r.Top
		if tops := j.Model.Tops(); top == "" && len(tops) == 1 {
			top = tops[0]
		}
		if hasNode(j, field+", top", top) {
			q.tops = append(q.tops, top)
		}
		if r.Limit == "" {
			j.Fail(field+", limit", errors.New("there is none; give the greatest probability allowed"))
		}
		taken = append(taken, r.ID)
		q.limits = append(q.limits, j.Number(field+", limit", r.Limit, 0, 0, 1))
	}
	q.hybrid = newHybrid(j, q.tops...)
	q.detachUnknown()
	checkSampled(j, "time", q.tree.Step, q.time)
	if j.Problems.Err() == nil && q.tree.Find(q.unknown) < 0 {
		j.Fail("unknown",
			fmt.Errorf("%q feeds none of the requirements' tops; connect it, or choose another", q.unknown))
	}
	j.Problems = append(j.Problems, j.Model.CheckGroups()...)
	return []study.Task{func(ctx context.Context, r *study.Draft) error { return suggestSimulation(q.solve(ctx, r)) }}
}

// readUnknown reads the event that is solved for.
func readUnknown(j *study.Job) string {
	var candidates []string
	for _, e := range j.Model.Leaves() {
		if law, _ := e.Law.Call(); law == "unknown" {
			candidates = append(candidates, e.ID)
		}
	}
	switch id := j.Spec.Unknown; {
	case id == "" && (len(candidates) == 1 || isOneGroup(j.Model, candidates)):
		return candidates[0]
	case id == "" && len(candidates) == 0:
		j.Fail("unknown", errors.New("there is no event to solve for; choose one, or give one the law unknown"))
	case id == "":
		j.Fail("unknown", fmt.Errorf("%s are all unknown; choose the one to solve for", suggest.List(candidates)))
	case j.Model.Event(id) == nil:
		j.Fail("unknown", projects.NoSuch("event", id, j.Model.EventIDs()))
	}
	return j.Spec.Unknown
}

// pose returns the problem, with the view that its tops belong to.
func (q *apportionment) pose(ctx context.Context) (problem apportion.Problem, v view, err error) {
	v, err = q.reduce(ctx, lists.Map(q.tops, q.tree.Find)...)
	if err != nil {
		return problem, v, err
	}
	q.static = v.static
	_, inputs := v.Inputs()
	problem = apportion.Problem{
		Inputs:   inputs,
		Unknown:  v.static.Find(q.unknown),
		Additive: q.job.Spec.Combine == "additive",
		Shared:   lists.Filter(lists.Map(q.commonCauses, v.static.Find), func(event int) bool { return event >= 0 }),
	}
	if problem.Shared != nil {
		problem.Unknown = problem.Shared[0]
	}
	if problem.Unknown < 0 || problem.Unknown >= len(v.static.Events) {
		return problem, v, fmt.Errorf("%s lies under a dynamic gate, where its unavailability alone does not decide "+
			"the top; solve for an event in a static part, or allocate a target to its rate", q.unknown)
	}
	for i, spec := range q.job.Spec.Requirements {
		problem.Requirements = append(problem.Requirements,
			apportion.Requirement{Name: spec.ID, Top: v.Node(v.nodes[i], q.time), Limit: q.limits[i]})
	}
	return problem, v, nil
}

func (q *apportionment) solve(ctx context.Context, r *study.Draft) error {
	problem, v, err := q.pose(ctx)
	if err != nil {
		return err
	}
	for i, own := range problem.Requirements {
		feeds := func(event int) bool { return own.Top.Polarity(event) != fuzzy.Flat }
		if !feeds(problem.Unknown) && !slices.ContainsFunc(problem.Shared, feeds) {
			r.Warn("requirement %q: %s does not feed %s", own.Name, q.unknown, q.tops[i])
		}
	}
	if law := element.LawOf(&projects.Event{Law: q.law}); law == nil || law.Law != faulttree.Never {
		r.Warn("%s is solved for, so its law %s is set aside", q.unknown, q.law)
	}
	if problem.Shared != nil {
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("Every member of the common-cause group %s has that "+
			"unavailability, and the group's factors share it out.", q.job.Model.CommonCause(q.unknown).ID))
	}
	solved, err := apportion.Solve(ctx, problem)
	if err != nil {
		return err
	}
	if err := q.addValues(ctx, r, solved); err != nil {
		return err
	}
	if !q.job.Brief {
		if q.domain == nil {
			q.domain = automaticDomain(solved)
		}
		if err := q.addCurves(ctx, r, solved); err != nil {
			return err
		}
		names, _ := v.Inputs()
		if err := q.addImportance(ctx, r, solved, names); err != nil {
			return err
		}
	}
	q.declareStatic(r, v, q.time, q.unknown)
	q.cautionOrder(r)
	q.declareStudy(r, solved, problem)
	return nil
}

func (q *apportionment) declareStudy(r *study.Draft, solved *apportion.Study, problem apportion.Problem) {
	assurance, areaError := solved.Quality()
	if problem.Additive {
		r.Method += ", unknown added to the top"
		r.Accuracy = append(r.Accuracy,
			fmt.Sprintf("Additive: each top is taken as its value without %s plus the unavailability of %[1]s. "+
				"That never understates the top, so the limits err on the safe side; "+
				"combine exact evaluates the tree itself.", q.unknown))
	}
	(&study.FuzzyRanges{Result: r, Inputs: problem.Inputs, Assurance: assurance}).Declare()
	if len(problem.Inputs) > 0 {
		r.Accuracy = append(r.Accuracy,
			fmt.Sprintf("Satisfactions are integrated over α with an estimated error below %s.",
				figure.Full(study.PowerAbove(areaError, 1e-9))))
		r.Exact = r.Exact && areaError < 1e-5
	}
}

func (q *apportionment) addValues(ctx context.Context, r *study.Draft, solved *apportion.Study) (err error) {
	atCrisp := 0.0
	if !math.IsInf(solved.Crisp, -1) {
		_, atCrisp, err = solved.Satisfaction(ctx, min(solved.Crisp, 1))
		if err != nil {
			return err
		}
	}
	of := "unavailability of " + q.unknown
	r.Values = study.Values{
		{Name: "certain", Label: "Greatest " + of + " with SP = 100%", Number: solved.Certain},
		{Name: "impossible", Label: "Least " + of + " with SP = 0", Number: solved.Impossible},
		{Name: "crisp", Label: "Greatest " + of + " with crisp inputs", Number: solved.Crisp},
		{Name: "satisfactionAtCrisp", Label: "Satisfaction at the crisp limit", Number: atCrisp},
	}
	r.Summary = q.verdict(solved, atCrisp)
	if q.trial >= 0 {
		each, satisfaction, err := solved.Satisfaction(ctx, q.trial)
		if err != nil {
			return err
		}
		r.Values = append(r.Values, study.Value{
			Name: "satisfactionAtTrial", Label: "Satisfaction at " + figure.Short(q.trial), Number: satisfaction,
		})
		for i, spec := range q.job.Spec.Requirements {
			r.Values = append(r.Values, study.Value{
				Name:   "satisfactionAtTrial " + spec.ID,
				Label:  "Satisfaction of " + spec.ID + " at " + figure.Short(q.trial),
				Number: each[i],
			})
		}
		r.Summary += fmt.Sprintf(" At %s the satisfaction is %s.", figure.Short(q.trial), figure.Percent(satisfaction))
	}
	if q.wanted >= 0 {
		allowed, err := solved.Allowed(ctx, q.wanted)
		if err != nil {
			return err
		}
		r.Values = append(r.Values, study.Value{
			Name: "allowed", Label: "Greatest " + of + " with the required satisfaction", Number: allowed,
		})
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
	text := fmt.Sprintf("Every requirement is met for certain (SP = 100%%) "+
		"while the unavailability of %s is at most %s.", q.unknown, certain)
	if s.Certain < 0 {
		text = fmt.Sprintf("No target for %s is certain: at its worst the rest of the system already misses a limit.",
			q.unknown)
	}
	if s.Impossible <= 1 {
		text += fmt.Sprintf(" From %s one cannot be met (SP = 0).", impossible)
	}
	switch {
	case s.Crisp < 0:
		return text + " With crisp inputs the rest of the system already misses a limit."
	case s.Crisp > 1:
		return text + " Crisp inputs would allow it to be always down."
	}
	return text + fmt.Sprintf(" Crisp inputs allow %s, where the satisfaction percentage (SP) is %s.", crisp,
		figure.Percent(atCrisp))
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

func (q *apportionment) addCurves(ctx context.Context, r *study.Draft, solved *apportion.Study) error {
	unavailability := study.Headed("unavailability", "Unavailability of "+q.unknown)
	columns := []study.Column{unavailability}
	for _, spec := range q.job.Spec.Requirements {
		columns = append(columns, study.SatisfactionOf(spec.ID))
	}
	curves := r.AddTable("satisfaction", "Satisfaction", append(columns, study.OverallSatisfaction)...)
	for _, u := range q.domain {
		each, overall, err := solved.Satisfaction(ctx, u)
		if err != nil {
			return err
		}
		curves.Add(table.Numbers(slices.Concat([]float64{u}, each, []float64{overall})...)...)
	}
	allowed := r.AddTable("allowed", "Greatest unavailability allowed",
		study.Headed("satisfaction", "Required satisfaction (0 to 1)"), unavailability)
	for percent := range 101 {
		u, err := solved.Allowed(ctx, float64(percent)/100)
		if err != nil {
			return err
		}
		allowed.Add(table.Numbers(float64(percent)/100, u)...)
	}
	r.Charts = append(r.Charts, q.satisfactionChart(curves.Sorted(0, false), solved))

	u := q.trial
	if u < 0 {
		u = min(max(solved.Crisp, 0), 1)
	}
	shares, _, err := solved.Satisfaction(ctx, u)
	for i := 0; i < len(shares) && err == nil; i++ {
		var cuts []fuzzy.Cut
		cuts, err = solved.Membership(ctx, i, u, q.levels)
		if err == nil {
			id := q.job.Spec.Requirements[i].ID
			r.AddCuts(study.Value{Name: id, Label: "Probability of " + q.tops[i] + ", for " + id}, cuts)
			r.Charts = append(r.Charts, q.limitChart(i, u, shares[i], cuts))
		}
	}
	return err
}
