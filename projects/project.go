// Package projects is the document: the types of a .ramify file, how it is read,
// written and edited, what can be wrong with it, and the step from a model as
// drawn to the graph that is solved.
package projects

import "slices"

// Project is the content of one file. In the tags, "for" lists the kinds of
// model or analysis that a field belongs to, where that is not all of them.
type Project struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	Title   string `json:"title,omitempty"`
	Remarks
	TimeUnit   string      `json:"timeUnit,omitempty"`
	Parameters []Parameter `json:"parameters,omitempty"`
	Scenarios  []Scenario  `json:"scenarios,omitempty"`
	Models     []Model     `json:"models,omitempty"`
	Analyses   []Analysis  `json:"analyses,omitempty"`
	// Recorded holds results that the project is expected to give again.
	Recorded []Record `json:"recorded,omitempty"`
	// Layout holds, by model, all that changes the picture and not the meaning.
	Layout map[string][]Placement `json:"layout,omitempty"`
}

// Remarks are the words that any element may carry.
type Remarks struct {
	Label  string `json:"label,omitempty"`
	Note   string `json:"note,omitempty"`
	Source string `json:"source,omitempty"`
	// SourceValue is the value that the source was given for. It is set while the element has
	// another value, until someone confirms the source.
	SourceValue string `json:"sourceValue,omitempty"`
	// Comment is a reviewer's.
	Comment string `json:"comment,omitempty"`
}

// Record is the figures that one result had.
type Record struct {
	Analysis string       `json:"analysis"`
	Top      string       `json:"top,omitempty"`
	Figures  Named[Value] `json:"figures,omitempty"`
}

// Parameter is a named number, expression or fuzzy number.
type Parameter struct {
	Name  string `json:"name"`
	Value Value  `json:"value,omitempty"`
	Unit  string `json:"unit,omitempty"`
	// Distribution, if it is set, is what an uncertainty analysis draws the value from.
	Distribution Value `json:"distribution,omitempty"`
	// Slider, if it is set, gives the ends and the stops of its slider.
	Slider *Span `json:"slider,omitempty"`
	Remarks
}

// Scenario is a named set of values for some parameters, each in its own unit.
type Scenario struct {
	ID     string       `json:"id"`
	Values Named[Value] `json:"values,omitempty"`
	// Published holds figures from elsewhere, by the name of a value or a node, to be shown beside ours.
	Published Named[Value] `json:"published,omitempty"`
	Remarks
}

// The kinds of model.
const (
	FaultTree   = "fault-tree"
	Markov      = "markov"
	PetriNet    = "petri-net"
	MovingBlock = "moving-block"
)

// Model is a fault tree, a Markov chain, a Petri net or a moving-block line.
type Model struct {
	ID   string `json:"id"`
	Kind string `json:"kind"`
	Remarks
	Top          string        `json:"top,omitempty" for:"fault-tree"`
	Step         Value         `json:"step,omitempty" for:"fault-tree markov"`
	Events       []Event       `json:"events,omitempty" for:"fault-tree"`
	Gates        []Gate        `json:"gates,omitempty" for:"fault-tree"`
	CommonCauses []CommonCause `json:"commonCauses,omitempty" for:"fault-tree"`
	States       []State       `json:"states,omitempty" for:"markov"`
	Places       []Place       `json:"places,omitempty" for:"petri-net"`
	Transitions  []Transition  `json:"transitions,omitempty" for:"markov petri-net"`
	Arcs         []Arc         `json:"arcs,omitempty" for:"petri-net"`
	Comments     []Comment     `json:"comments,omitempty" for:"petri-net"`
	Line         `for:"moving-block"`
}

// Event is a leaf of a fault tree.
type Event struct {
	ID  string `json:"id"`
	Law Value  `json:"law,omitempty"`
	// Dormancy multiplies its rate while it is an unused spare.
	Dormancy Value  `json:"dormancy,omitempty"`
	Group    string `json:"group,omitempty"`
	Remarks
}

// Gate combines events and other gates.
type Gate struct {
	ID       string `json:"id"`
	Type     string `json:"type"`
	K        Value  `json:"k,omitempty"`
	Duration Value  `json:"duration,omitempty"`
	Count    Value  `json:"count,omitempty"`
	// Probability is the chance that an fdep acts.
	Probability Value    `json:"probability,omitempty"`
	Inputs      []string `json:"inputs,omitempty"`
	Remarks
}

// CommonCause is a group of events with one law, a part of whose failures strike several at once.
type CommonCause struct {
	ID      string   `json:"id"`
	Type    string   `json:"type"`
	Members []string `json:"members,omitempty"`
	// Factors are in rising order of the number of members struck; see FactorNames.
	Factors []Value `json:"factors,omitempty"`
	Remarks
}

// State is a state of a chain.
type State struct {
	ID      string `json:"id"`
	Initial Value  `json:"initial,omitempty"`
	Down    bool   `json:"down,omitempty"`
	Remarks
}

// Place is a place of a net.
type Place struct {
	ID       string `json:"id"`
	Tokens   Value  `json:"tokens,omitempty"`
	Capacity Value  `json:"capacity,omitempty"`
	Remarks
}

// Transition is an arrow of a chain or a transition of a net.
type Transition struct {
	ID          string `json:"id,omitempty"`
	From        string `json:"from,omitempty" for:"markov"`
	To          string `json:"to,omitempty" for:"markov"`
	Rate        Value  `json:"rate,omitempty" for:"markov"`
	Probability Value  `json:"probability,omitempty" for:"markov"`
	Delay       Value  `json:"delay,omitempty"`
	Weight      Value  `json:"weight,omitempty" for:"petri-net"`
	Priority    Value  `json:"priority,omitempty" for:"petri-net"`
	Guard       Value  `json:"guard,omitempty" for:"petri-net"`
	Update      Value  `json:"update,omitempty" for:"petri-net"`
	Remarks
}

// Arc joins a place and a transition of a net.
type Arc struct {
	From      string `json:"from"`
	To        string `json:"to"`
	Weight    Value  `json:"weight,omitempty"`
	Inhibitor bool   `json:"inhibitor,omitempty"`
	Remarks
}

// Comment is a note that stands on a diagram.
type Comment struct {
	ID   string `json:"id"`
	Text string `json:"text,omitempty"`
}

// Line describes two trains under moving-block signalling.
type Line struct {
	Speed           Value `json:"speed,omitempty"`
	BrakingDistance Value `json:"brakingDistance,omitempty"`
	ToleratedLosses Value `json:"toleratedLosses,omitempty"`
	MessagePeriod   Value `json:"messagePeriod,omitempty"`
	LinkDelay       Value `json:"linkDelay,omitempty"`
	RBCDelay        Value `json:"rbcDelay,omitempty"`
	CellTime        Value `json:"cellTime,omitempty"`
	Offset          Value `json:"offset,omitempty"`
	Jitter          Value `json:"jitter,omitempty"`
	Headway         Value `json:"headway,omitempty"`
	Reconnect       Value `json:"reconnect,omitempty"`
	BurstStart      Value `json:"burstStart,omitempty"`
	BurstEnd        Value `json:"burstEnd,omitempty"`
	LossRate        Value `json:"lossRate,omitempty"`
	LossDetection   Value `json:"lossDetection,omitempty"`
	ConnectSuccess  Value `json:"connectSuccess,omitempty"`
	ConnectRate     Value `json:"connectRate,omitempty"`
	ConnectTimeout  Value `json:"connectTimeout,omitempty"`
	Recovery        Value `json:"recovery,omitempty"`
}

// Analysis is a question asked of a model.
type Analysis struct {
	ID    string `json:"id"`
	Kind  string `json:"kind"`
	Model string `json:"model,omitempty"`
	Remarks
	Top          string         `json:"top,omitempty" for:"probability cut-sets importance mission mttf uncertainty sil"`
	Time         Value          `json:"time,omitempty" for:"probability apportion cut-sets importance mission timed-bounds availability uncertainty sil"`
	Times        *Numbers       `json:"times,omitempty" for:"probability mission availability sensitivity transient"`
	Unknown      string         `json:"unknown,omitempty" for:"apportion"`
	Requirements []Requirement  `json:"requirements,omitempty" for:"apportion"`
	Domain       *Numbers       `json:"domain,omitempty" for:"apportion"`
	Combine      string         `json:"combine,omitempty" for:"apportion"`
	Trial        Value          `json:"trial,omitempty" for:"apportion"`
	Satisfaction Value          `json:"satisfaction,omitempty" for:"apportion"`
	MaxOrder     Value          `json:"maxOrder,omitempty" for:"cut-sets"`
	Cutoff       Value          `json:"cutoff,omitempty" for:"cut-sets"`
	Limit        Value          `json:"limit,omitempty" for:"cut-sets"`
	Parameters   []string       `json:"parameters,omitempty" for:"sensitivity"`
	Measures     Named[Value]   `json:"measures,omitempty" for:"timed-bounds transient steady-state"`
	Stop         Value          `json:"stop,omitempty" for:"timed-bounds transient steady-state first-passage"`
	Period       Value          `json:"period,omitempty" for:"first-passage"`
	Periods      Value          `json:"periods,omitempty" for:"first-passage emergency-brake headway"`
	Target       Value          `json:"target,omitempty" for:"headway"`
	Headways     *Numbers       `json:"headways,omitempty" for:"headway"`
	Offsets      *Numbers       `json:"offsets,omitempty" for:"headway"`
	Speeds       *Numbers       `json:"speeds,omitempty" for:"headway"`
	Recovery     Value          `json:"recovery,omitempty" for:"first-passage"`
	Of           string         `json:"of,omitempty" for:"sweep scenarios"`
	Vary         Named[Numbers] `json:"vary,omitempty" for:"sweep"`
	Fuzzy        string         `json:"fuzzy,omitempty" for:"sweep"`
	Show         string         `json:"show,omitempty" for:"sweep scenarios"`
	MaxMarkings  Value          `json:"maxMarkings,omitempty" for:"reachability transient steady-state first-passage"`
	MaxStates    Value          `json:"maxStates,omitempty" for:"mission mttf"`
	MaxNodes     Value          `json:"maxNodes,omitempty" for:"probability cut-sets importance"`
	Precision    Value          `json:"precision,omitempty" for:"transient steady-state first-passage mission mttf"`
	Levels       Value          `json:"levels,omitempty"`
	Method       string         `json:"method,omitempty"`
	Runs         Value          `json:"runs,omitempty"`
	Seed         Value          `json:"seed,omitempty"`
}

// Requirement limits the probability of a node of a tree.
type Requirement struct {
	ID    string `json:"id"`
	Top   string `json:"top,omitempty"`
	Limit Value  `json:"limit,omitempty"`
	Remarks
}

// Placement is how one symbol of a diagram is shown.
type Placement struct {
	ID string `json:"id"`
	// Under names the gate below which a repeated node has this transfer symbol.
	Under string `json:"under,omitempty"`
	// To and Nth make it that of an arrow from ID; see Arrow.
	To  string `json:"to,omitempty"`
	Nth int    `json:"nth,omitempty"`
	// At is x and y, with y downward. Without it the symbol is placed automatically.
	// For an arrow it is where its middle is pulled to: along and across the
	// line between its ends, or for a loop or a stub, from its state.
	At        []float64 `json:"at,omitempty"`
	Collapsed bool      `json:"collapsed,omitempty"`
	// Label is where an arrow's label stands, from the arrow's middle.
	Label []float64 `json:"label,omitempty"`
	// Via holds x and y of each bend of a net's arc.
	Via []float64 `json:"via,omitempty"`
	// Turn is the angle of a net's transition, in degrees from upright.
	Turn int `json:"turn,omitempty"`
}

const formatVersion = 1

var modelKinds = []string{FaultTree, Markov, PetriNet, MovingBlock}

// subjects gives the kind of model that each kind of analysis works on.
var subjects = map[string]string{
	"probability": FaultTree, "apportion": FaultTree, "cut-sets": FaultTree,
	"importance": FaultTree, "mission": FaultTree, "mttf": FaultTree, "uncertainty": FaultTree, "sil": FaultTree,
	"availability": Markov, "sensitivity": Markov,
	"structure": PetriNet, "reachability": PetriNet, "timed-bounds": PetriNet,
	"transient": PetriNet, "steady-state": PetriNet, "first-passage": PetriNet,
	"emergency-brake": MovingBlock, "headway": MovingBlock,
	"sweep": "", "scenarios": "",
}

// Subject returns the kind of model that a kind of analysis works on, and
// whether the format has such an analysis.
func Subject(analysisKind string) (modelKind string, known bool) {
	modelKind, known = subjects[analysisKind]
	return modelKind, known
}

// New returns an empty project.
func New() *Project { return &Project{Format: "ramify", Version: formatVersion, TimeUnit: "h"} }

func find[T any](list []T, match func(*T) bool) *T {
	for i := range list {
		if match(&list[i]) {
			return &list[i]
		}
	}
	return nil
}

// Parameter returns the parameter with the given name, or nil.
func (p *Project) Parameter(name string) *Parameter {
	return find(p.Parameters, func(x *Parameter) bool { return x.Name == name })
}

// Model returns the model with the given id, or nil.
func (p *Project) Model(id string) *Model {
	return find(p.Models, func(m *Model) bool { return m.ID == id })
}

// Analysis returns the analysis with the given id, or nil.
func (p *Project) Analysis(id string) *Analysis {
	return find(p.Analyses, func(a *Analysis) bool { return a.ID == id })
}

// Event returns the event with the given id, or nil.
func (m *Model) Event(id string) *Event {
	return find(m.Events, func(e *Event) bool { return e.ID == id })
}

// Gate returns the gate with the given id, or nil.
func (m *Model) Gate(id string) *Gate {
	return find(m.Gates, func(g *Gate) bool { return g.ID == id })
}

// State returns the state with the given id, or nil.
func (m *Model) State(id string) *State {
	return find(m.States, func(s *State) bool { return s.ID == id })
}

func column[T, F any](list []T, field func(T) F) []F {
	names := make([]F, len(list))
	for i, x := range list {
		names[i] = field(x)
	}
	return names
}

// ParameterNames lists the parameters.
func (p *Project) ParameterNames() []string {
	return column(p.Parameters, func(x Parameter) string { return x.Name })
}

// ModelIDs lists the models.
func (p *Project) ModelIDs() []string { return column(p.Models, func(m Model) string { return m.ID }) }

// AnalysisIDs lists the analyses.
func (p *Project) AnalysisIDs() []string {
	return column(p.Analyses, func(a Analysis) string { return a.ID })
}

// EventIDs lists the events.
func (m *Model) EventIDs() []string { return column(m.Events, func(e Event) string { return e.ID }) }

// NodeIDs lists all that is drawn as a node.
func (m *Model) NodeIDs() []string {
	ids := append(column(m.Gates, func(g Gate) string { return g.ID }), m.EventIDs()...)
	ids = append(ids, column(m.States, func(s State) string { return s.ID })...)
	if m.Kind == PetriNet {
		ids = slices.Concat(ids, m.PlaceIDs(), column(m.Transitions, func(t Transition) string { return t.ID }),
			column(m.Comments, func(c Comment) string { return c.ID }))
	}
	return ids
}
