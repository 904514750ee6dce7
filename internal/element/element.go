// Package element defines what models are made of: values, the elements of each kind of model, their
// problems, and the kinds of gate and law. Package projects offers its types under the same names.
//
// A method that is exported here is therefore public. What only Ramify itself needs is a function.
package element

// Remarks are the words that any element may carry.
type Remarks struct {
	Label  string `json:"label,omitempty"`
	Note   string `json:"note,omitempty"`
	Source string `json:"source,omitempty"`
	// SourceValue is the value that the source was given for. It is set while the element has
	// another value, until someone confirms the source.
	SourceValue string `json:"sourceValue,omitempty"`
	// Defaults names the numbers that the editor has filled in and nobody has entered or confirmed, as in
	// "failure rate, repair rate".
	Defaults string `json:"defaults,omitempty"`
	// Comment is a reviewer's.
	Comment string `json:"comment,omitempty"`
}

// The kinds of model.
const (
	FaultTree    = "fault-tree"
	Markov       = "markov"
	PetriNet     = "petri-net"
	MovingBlock  = "moving-block"
	BlockDiagram = "block-diagram"
	EventTree    = "event-tree"
)

// Event is a leaf of a fault tree, or the failure of a block of a block diagram.
type Event struct {
	ID  string `json:"id"`
	Law Value  `json:"law,omitempty"`
	// Same, in place of a law, names the block that this one is, drawn again.
	Same string `json:"same,omitempty" for:"block-diagram"`
	// Dormancy multiplies its rate while it is an unused spare.
	Dormancy Value  `json:"dormancy,omitempty" for:"fault-tree"`
	Group    string `json:"group,omitempty"`
	// Enabler makes it count in probabilities, and add no frequency of its own.
	Enabler bool `json:"enabler,omitempty"`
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
	Probability Value `json:"probability,omitempty"`
	// Delay is the time from one inspection to the next.
	Delay  Value    `json:"delay,omitempty"`
	Inputs []string `json:"inputs,omitempty"`
	// Auxiliary marks one that only serves an event tree. It is no top event, and keeps none from being one.
	Auxiliary bool `json:"auxiliary,omitempty"`
	Remarks
}

// Phase is a share of the time in which some house events of a tree are set otherwise.
type Phase struct {
	ID       string `json:"id"`
	Fraction Value  `json:"fraction,omitempty"`
	Houses
	Remarks
}

// Houses names the house events that are made true, and those that are made false.
type Houses struct {
	On  []string `json:"on,omitempty"`
	Off []string `json:"off,omitempty"`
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
	// Cost is that of each unit of time in it.
	Cost Value `json:"cost,omitempty"`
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
	// Cost is that of each time that it is taken.
	Cost     Value `json:"cost,omitempty" for:"markov"`
	Weight   Value `json:"weight,omitempty" for:"petri-net"`
	Priority Value `json:"priority,omitempty" for:"petri-net"`
	Guard    Value `json:"guard,omitempty" for:"petri-net"`
	Update   Value `json:"update,omitempty" for:"petri-net"`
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
