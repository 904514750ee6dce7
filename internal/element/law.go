package element

import (
	"cmp"
	"slices"
	"strings"

	"ramify/internal/lists"
	"ramify/solvers/faulttree"
)

// LawKind is all that is known of an event's law outside its solver.
type LawKind struct {
	// Name is the law as a file writes it. Laws with unlike numbers of arguments may share one.
	Name string
	// Title, if it is set, stands for the name where a person chooses a law.
	Title string
	// Law is how it is solved. That also names its arguments, unless Arguments does.
	Law       faulttree.Law
	Arguments []string
	// IsSwitch is set for a law that is 1 or 0 by choice, and holds no data.
	IsSwitch bool
	// Help says what it means. UnitOfTime in it stands for the project's.
	Help string
	// Assumes is what it takes for granted, in sentences for a report.
	Assumes string
	// AtTime is its formula for a person, with A and B for the arguments and T for the time. InLongRun is
	// that in the long run, if it differs.
	AtTime, InLongRun string
	// Tool, if it has a title, adds an event with the law Start.
	Tool  Tool
	Start Value
	// Outline and Badge make its symbol. A switch shows its state instead.
	Outline Outline
	Badge   string

	// Galileo names the attribute for each argument, or is nil if that format has no such law.
	Galileo []string
	// OpenPSA is its expression in that format, with {1}, {2} and so on for the arguments and {t} for the
	// mission time. Other tools want so many of the first arguments, Positive, to be above 0.
	OpenPSA  string
	Positive int
}

// JustDue is the factor by which the solver lifts a count of test intervals over its rounding.
const JustDue = "1.000000000000001"

// UnitOfTime stands in the help of a law for the project's unit.
const UnitOfTime = "{unit}"

// LawKinds lists the laws that an event has of its own.
var LawKinds = []LawKind{
	{
		Name: "repairable", Law: faulttree.Repairable, Outline: CircleShape,
		Assumes:   "Failure and repair rates are constant. Repair begins at once, and leaves the unit as good as new.",
		Help:      "Fails and is repaired at constant rates, per {unit}.",
		AtTime:    "λ / (λ + μ) · (1 − exp(−(λ + μ)·t)) = A / (A + B) × (1 − exp(−(A + B) × T))",
		InLongRun: "λ / (λ + μ) = A / (A + B)",
		Tool:      Tool{Title: "Event", Key: 'e', Common: true}, Start: "repairable(1e-4, 0.1)",
		Galileo: []string{"lambda", "repair"},
		OpenPSA: `<GLM><float value="0"/>{1}{2}{t}</GLM>`,
	},
	{
		Name: "exponential", Law: faulttree.Exponential, Outline: CircleShape,
		Assumes:   "The failure rate is constant, and there is no repair.",
		Help:      "Fails at a constant rate per {unit}, and is never repaired.",
		AtTime:    "1 − exp(−λ·t) = 1 − exp(−A × T)",
		InLongRun: "1 unless λ is 0, as it is never repaired",
		Galileo:   []string{"lambda"},
		OpenPSA:   `<exponential>{1}{t}</exponential>`,
	},
	{
		Name: "probability", Law: faulttree.Fixed, Outline: CircleShape,
		Assumes: "The probability is the same at all times.",
		AtTime:  "A",
		Galileo: []string{"prob"},
		OpenPSA: `{1}`,
	},
	{
		Name: "tested", Law: faulttree.Tested, Outline: CircleShape,
		Assumes:   "The failure rate is constant. Tests are perfect, and they and repairs take no time.",
		Help:      "Fails unseen at a constant rate per {unit}, and is as good as new after each test.",
		AtTime:    "1 − exp(−λ·(t mod τ)) = 1 − exp(−A × (T mod B))",
		InLongRun: "1 − (1 − exp(−λ·τ)) / (λ·τ) = 1 − (1 − exp(−A × B)) / (A × B), its mean between tests",
		// At the instant of a test <periodic-test> has the value before it, and this law the value after.
		// So the time since the last test is written out as t − τ·⌊t/τ⌋.
		OpenPSA: `<exponential>{1}<max><float value="0"/><sub>{t}<mul>{2}<floor><mul><div>{t}{2}</div>` +
			`<float value="` + JustDue + `"/></mul></floor></mul></sub></max></exponential>`,
		Positive: 2,
	},
	{
		Name: "periodic", Law: faulttree.Periodic, Outline: CircleShape,
		Assumes: "The failure rate is constant. Tests are perfect, and they and repairs take no time.",
		Help: "Fails unseen at a constant rate per {unit}. Tests begin at the first, and at the instant of one " +
			"it is not yet renewed.",
		AtTime:  "1 − exp(−λ·(the time since the last test)), with λ = A and a test every B",
		OpenPSA: `<periodic-test>{1}{2}{3}{t}</periodic-test>`, Positive: 2,
	},
	{
		Name: "periodic", Title: "periodic, with repair", Law: faulttree.Repaired, Outline: CircleShape,
		Assumes: "Failure and repair rates are constant. Tests are perfect, and take no time.",
		Help:    "Fails unseen at a constant rate per {unit}. The next test finds the failure, and a repair follows.",
		AtTime: "1 − P(working), from its chain of working, failed unseen and in repair, " +
			"with λ = A and a test every B",
		OpenPSA: `<periodic-test>{1}{4}{2}{3}{t}</periodic-test>`, Positive: 2,
	},
	{
		Name: "proofTest", Title: "proof test in detail", Law: faulttree.ProofTested, Outline: CircleShape,
		Assumes: "Failure and repair rates are constant. Tests are imperfect, as the inputs say.",
		Help: "Each test takes time, and finds a failure with the probability Coverage. It damages a working unit " +
			"with the probability Test damage. Up in test is 1, or 0 if the unit is out of service meanwhile. " +
			"Bad repair is the probability that a repair leaves it failed.",
		AtTime: "1 − P(working), from its chain of working, failed unseen, under test and in repair, " +
			"with λ = A and a test every B",
		OpenPSA: `<periodic-test>{1}{7}{4}{2}{3}{8}{5}{9}{6}{10}{t}</periodic-test>`, Positive: 2,
	},
	{
		Name: "frequency", Law: faulttree.Frequency, Outline: CircleShape, Badge: "w",
		Assumes: "The event occurs at a constant frequency, and lasts no time.",
		Help: "Happens so often per {unit} and lasts no time, as a demand does. Its probability is 0, " +
			"so it counts in a hazard rate alone.",
		AtTime: "0, as it lasts no time",
		Tool:   Tool{Title: "Demand, with a frequency"}, Start: "frequency(1)",
	},
	{
		Name: "weibull", Law: faulttree.Weibull, Outline: CircleShape,
		Assumes:   "The time to failure has a Weibull distribution, and there is no repair.",
		Help:      "Wears out, on a scale in {unit}, and is never repaired.",
		AtTime:    "1 − exp(−(t / scale)^shape) = 1 − exp(−(T / B)^A)",
		InLongRun: "1, as it is never repaired",
		Galileo:   []string{"shape", "rate"},
		OpenPSA:   `<Weibull>{2}{1}<float value="0"/>{t}</Weibull>`, Positive: 2,
	},
	{
		Name: "phased", Title: "wear in phases", Law: faulttree.Phased, Outline: CircleShape,
		Assumes: "The unit wears through phases, each of which it leaves at the same constant rate. Only an " +
			"inspection renews it.",
		Help: "Leaves each of its phases at a constant rate per {unit}, and fails on leaving the last. An inspection " +
			"sees the wear once it has left as many as Seen after says, or never if that is 0.",
		AtTime:    "the probability that B exponential phases of the rate A have ended by T",
		InLongRun: "1 unless its rate is 0, as it is never repaired",
		Galileo:   []string{"lambda", "phases", "interval"},
	},
	{
		Name: "varying", Law: faulttree.Varying, Outline: CircleShape,
		Assumes: "The probability follows the given formula of time.",
		Help:    "A formula in which time() is the time in {unit}.",
		AtTime:  "its formula with time() = T",
		OpenPSA: `{1}`,
	},
	{
		Name: "house", Law: faulttree.Fixed, Arguments: []string{"state"}, IsSwitch: true, Outline: HouseShape,
		Assumes: "The house event is held in the given state.",
		Tool:    Tool{Title: "House event"}, Start: "house(1)",
		Galileo: []string{"prob"},
	},
	{
		Name: "undeveloped", Law: faulttree.Never, Outline: DiamondShape,
		Assumes: "The event is undeveloped, and counts as never occurring.",
		AtTime:  "0, as it is undeveloped or unknown",
		Tool:    Tool{Title: "Undeveloped event"}, Start: "undeveloped",
	},
	{
		Name: "unknown", Law: faulttree.Never, Outline: DiamondShape, Badge: "?",
		Assumes: "The event has no value yet. Except in an apportionment it counts as never occurring.",
		Help:    "An apportionment finds how unavailable it may be. Elsewhere it counts as 0.",
		Tool:    Tool{Title: "Unknown event, to solve for", Key: 'u'}, Start: "unknown",
	},
}

// Form returns the way in which the law is written.
func (k *LawKind) Form() Form {
	if k.Arguments != nil {
		return Form{Name: k.Name, Arguments: k.Arguments}
	}
	return Form{Name: k.Name, Arguments: k.Law.Arguments()}
}

// LawNamed returns one of LawKinds, or nil.
func LawNamed(name string) *LawKind {
	return lists.Find(LawKinds, func(k *LawKind) bool { return k.Name == name })
}

// LawFitting returns the law of a name that takes so many arguments, or else as LawNamed.
func LawFitting(name string, arguments int) *LawKind {
	fits := func(k *LawKind) bool { return k.Name == name && len(k.Form().Arguments) == arguments }
	return cmp.Or(lists.Find(LawKinds, fits), LawNamed(name))
}

// LawOf returns the kind of an event's own law, or nil if it is a link or has none.
func LawOf(e *Event) *LawKind {
	name, args := e.Law.Call()
	return LawFitting(name, len(args))
}

// IsHouse reports whether an event is one that is set, and has no data.
func IsHouse(e *Event) bool {
	law := LawOf(e)
	return law != nil && law.IsSwitch
}

// TitleOf returns what a person chooses a law or a delay by.
func TitleOf(form Form) string {
	if law := LawFitting(form.Name, len(form.Arguments)); law != nil && law.Title != "" {
		return law.Title
	}
	return form.Name
}

// FirstTest is the name of the one argument in which the members of a common-cause group may differ.
const FirstTest = "first test"

// WithFirstTestOf returns a law with the first test of another, if both have one.
func WithFirstTestOf(law, other Value) Value {
	name, args := law.Call()
	form, _ := FormFitting(name, len(args))
	at := slices.Index(form.Arguments, FirstTest)
	first := FiguresOf(other)[FirstTest]
	if at < 0 || at >= len(args) || first == "" {
		return law
	}
	args[at] = first
	return Call(name, args...)
}

// FormulaOf returns how a person writes a law at a time, with A and B for its arguments and T for the time.
func FormulaOf(law faulttree.Law, time float64) string {
	kind := lists.Find(LawKinds, func(k *LawKind) bool { return k.Law == law })
	switch {
	case kind == nil:
		return "the probability that the linked model meets its condition"
	case time == faulttree.LongRun && kind.InLongRun != "":
		return kind.InLongRun
	}
	return kind.AtTime
}

// Link is a law by which an event reads another model.
type Link struct {
	Name string
	// Reads is the kind of that model.
	Reads string
	// Also, if it is set, is a second kind that it reads.
	Also  string
	Usage string
	// Several is set if it names any number of things there, and not just one.
	Several bool
}

// Links lists them.
var Links = []Link{
	{Name: "state", Reads: Markov, Usage: "state(chain, state, …)", Several: true},
	{Name: "marking", Reads: PetriNet, Usage: "marking(net, condition)"},
	{Name: "gate", Reads: FaultTree, Also: BlockDiagram, Usage: "gate(tree, gate)"},
}

// LinkNamed returns one of Links, or nil.
func LinkNamed(name string) *Link {
	return lists.Find(Links, func(link *Link) bool { return link.Name == name })
}

// Linked returns the model that the event links to, if any, and the first thing that it names there.
func (e *Event) Linked() (model, first string) {
	name, _, _ := strings.Cut(string(e.Law), "(")
	if LinkNamed(strings.TrimSpace(name)) == nil {
		return "", ""
	}
	_, args := e.Law.Call()
	args = append(args, "", "")
	return args[0], args[1]
}

// Quantity is what is usual for an argument of a law or a delay.
type Quantity struct {
	// Stem begins the name of a parameter that is made for it, and Start is its first value.
	Stem  string
	Start Value
	// TimePower is 1 for a time, −1 for a rate, and 0 for a pure number.
	TimePower int
	// IsShare is set if it lies from 0 to 1, and Crisp if it may not be fuzzy.
	IsShare, Crisp bool
}

// Quantities holds them by the names of the arguments.
var Quantities = map[string]Quantity{
	"failure rate":  {Stem: "lambda", Start: "1e-4", TimePower: -1},
	"repair rate":   {Stem: "mu", Start: "0.1", TimePower: -1},
	"rate":          {Stem: "rate", Start: "0.01", TimePower: -1},
	"probability":   {Stem: "p", Start: "1e-3", IsShare: true},
	"test interval": {Stem: "tau", Start: "720", TimePower: 1},
	"first test":    {Stem: "theta", Start: "0", TimePower: 1, Crisp: true},
	"frequency":     {Stem: "f", Start: "1", TimePower: -1},
	"test duration": {Stem: "duration", Start: "4", TimePower: 1},
	"coverage":      {Stem: "coverage", Start: "1", IsShare: true},
	"rate in test":  {Stem: "lambdaTest", Start: "0", TimePower: -1},
	"test damage":   {Stem: "gamma", Start: "0", IsShare: true},
	"up in test":    {Stem: "up", Start: "1", IsShare: true, Crisp: true},
	"bad repair":    {Stem: "omega", Start: "0", IsShare: true},
	"state":         {Stem: "on", Start: "1", Crisp: true},
	"factor":        {Stem: "factor", Start: "0.1", IsShare: true},
	"shape":         {Stem: "shape", Start: "2"},
	"scale":         {Stem: "scale", Start: "1e4", TimePower: 1},
	"time":          {Stem: "time", Start: "10", TimePower: 1},
	"from":          {Stem: "from", Start: "1", TimePower: 1},
	"to":            {Stem: "to", Start: "10", TimePower: 1},
	"phase rate":    {Stem: "lambda", Start: "1e-4", TimePower: -1},
	"phases":        {Stem: "phases", Start: "3", Crisp: true},
	"seen after":    {Stem: "seen", Start: "1", Crisp: true},
	"stages":        {Stem: "stages", Start: "2", Crisp: true},
	"mu":            {Stem: "mu", Start: "1"},
	"sigma":         {Stem: "sigma", Start: "0.5"},
	"decay":         {Stem: "decay", Start: "0", TimePower: -1},
	"weight":        {Stem: "weight", Start: "1"},
	"MTTR":          {Stem: "mttr", Start: "10", TimePower: 1},
	"MTBF":          {Stem: "mtbf", Start: "1e4", TimePower: 1},
}
