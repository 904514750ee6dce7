package element

import (
	"cmp"
	"fmt"
	"strings"

	"ramify/internal/lists"
	"ramify/solvers/dynamic"
	"ramify/solvers/faulttree"
)

// GateKind is all that is known of a type of gate outside its solver and its symbol.
type GateKind struct {
	// Name is the type as a file writes it.
	Name string
	// Title is what a person calls it, if that is longer than the title of its tool.
	Title string
	Tool  Tool
	// Help says when the gate occurs.
	Help string
	// Timing shows a gate that remembers over time, in rows of "name|pattern"; see chart.Trace.
	Timing  []string
	Outline Outline

	// Logic combines the inputs. Memory is what the gate does beyond that, if it is dynamic.
	Logic  faulttree.Gate
	Memory dynamic.Kind
	// Number is the field of GateNumbers that it takes, if any.
	Number string
	// Ordered is set if the order of the inputs matters.
	Ordered bool
	// CountsRepeats is set for a static gate whose value would change if an input were listed twice.
	CountsRepeats bool
	// CheckInputs, if it is set, says what is wrong with having so many. There is at least one.
	CheckInputs func(name string, inputs int) error

	// Galileo lists its words in that format, the one that is written first. OpenPSA is its element there.
	Galileo []string
	OpenPSA string
}

// Tool is an entry of the palette.
type Tool struct {
	Title string
	// Key chooses it from the keyboard.
	Key rune
	// Common gives it a button of its own.
	Common bool
}

// Outline is the shape of a symbol of IEC 61025, before any mark is drawn in it.
type Outline int

// The outlines of gates, and then those of events.
const (
	AndShape Outline = iota
	OrShape
	TriangleShape
	BoxShape
	PointedBoxShape
	HexagonShape
	CircleShape
	DiamondShape
	HouseShape
)

// GateKinds lists the types of gate, the static ones first.
var GateKinds = []GateKind{
	{
		Name: "and", Tool: Tool{Title: "AND", Key: 'a', Common: true}, Outline: AndShape,
		Help:    "Occurs when all its inputs have.",
		Logic:   faulttree.Gate{Logic: faulttree.And},
		Galileo: []string{"and"}, OpenPSA: "and",
	},
	{
		Name: "or", Tool: Tool{Title: "OR", Key: 'o', Common: true}, Outline: OrShape,
		Help:    "Occurs when any input has.",
		Logic:   faulttree.Gate{Logic: faulttree.Or},
		Galileo: []string{"or"}, OpenPSA: "or",
	},
	{
		Name: "atleast", Title: "Voting, k out of n failed",
		Tool: Tool{Title: "k/n", Key: 'k', Common: true}, Outline: OrShape,
		Help:   "Occurs when at least k of its n inputs have. It counts failures, not working channels.",
		Logic:  faulttree.Gate{Logic: faulttree.AtLeast},
		Number: "k", CountsRepeats: true,
		OpenPSA: "atleast",
	},
	{
		Name: "not", Tool: Tool{Title: "NOT"}, Outline: TriangleShape,
		Help:        "Occurs when its input has not.",
		Logic:       faulttree.Gate{Logic: faulttree.And, Negated: true},
		CheckInputs: exactly(1, "one input", "remove the others, or use nor"),
		OpenPSA:     "not",
	},
	{
		Name: "xor", Tool: Tool{Title: "XOR"}, Outline: OrShape,
		Help:          "Occurs when just one of its two inputs has.",
		Logic:         faulttree.Gate{Logic: faulttree.Xor},
		CountsRepeats: true,
		CheckInputs:   exactly(2, "two inputs", "add or remove some"),
		OpenPSA:       "xor",
	},
	{
		Name: "nand", Tool: Tool{Title: "NAND"}, Outline: AndShape,
		Help:    "Occurs unless all its inputs have.",
		Logic:   faulttree.Gate{Logic: faulttree.And, Negated: true},
		OpenPSA: "nand",
	},
	{
		Name: "nor", Tool: Tool{Title: "NOR"}, Outline: OrShape,
		Help:    "Occurs when no input has.",
		Logic:   faulttree.Gate{Logic: faulttree.Or, Negated: true},
		OpenPSA: "nor",
	},
	{
		Name: "pand", Tool: Tool{Title: "Priority AND"}, Outline: AndShape,
		Help: "Occurs when all its inputs have, in their order. Ties pass.",
		Timing: []string{
			"   1| ######     ####",
			"   2|   ####   ######",
			"gate|   ####         ",
		},
		Memory: dynamic.PriorityAnd, Ordered: true, CheckInputs: fewEnoughToOrder,
		Galileo: []string{"pand"},
	},
	{
		Name: "por", Tool: Tool{Title: "Priority OR"}, Outline: OrShape,
		Help: "Occurs when its first input has, and no other before it. Ties pass.",
		Timing: []string{
			"   1| ######     ####",
			"   2|    ###   ######",
			"gate| ######         ",
		},
		Memory: dynamic.PriorityOr, Ordered: true, CheckInputs: fewEnoughToOrder,
		Galileo: []string{"por"},
	},
	{
		Name: "spare", Tool: Tool{Title: "Spare"}, Outline: BoxShape,
		Help: "Uses the first input that works and is not another gate's, and occurs when there is none. " +
			"The others are dormant until used.",
		Timing: []string{
			"   1|-----###########",
			"   2|     ------#####",
			"gate|           #####",
		},
		Memory: dynamic.Spare, Ordered: true,
		Galileo: []string{"wsp", "csp", "hsp", "spare"},
	},
	{
		Name: "fdep", Tool: Tool{Title: "Dependency"}, Outline: PointedBoxShape,
		Help: "Its first input is a trigger, which fails the others just after it, in their order. " +
			"It has no value of its own.",
		Timing: []string{
			"trigger|     ###########",
			"      2|     ###########",
			"      3|  ##############",
		},
		Memory: dynamic.Dependency, Number: "probability", Ordered: true, CheckInputs: twoOrMore,
		Galileo: []string{"fdep"},
	},
	{
		Name: "seq", Tool: Tool{Title: "Sequence"}, Outline: BoxShape,
		Help: "Its inputs can fail only in their order. It has no value of its own.",
		Timing: []string{
			"1|     ###########",
			"2|     ------#####",
		},
		Memory: dynamic.Sequence, Ordered: true, CheckInputs: twoOrMore,
		Galileo: []string{"seq"},
	},
	{
		Name: "mutex", Tool: Tool{Title: "Mutual exclusion"}, Outline: BoxShape,
		Help: "Once one of its inputs has failed, no other can. It has no value of its own.",
		Timing: []string{
			"1|------##########",
			"2|------          ",
		},
		Memory: dynamic.Exclusion, CheckInputs: twoOrMore,
		Galileo: []string{"mutex"},
	},
	{
		Name: "inspection", Tool: Tool{Title: "Inspection"}, Outline: BoxShape,
		Help: "Looks at its inputs at intervals. If it sees wear or a failure on any, it renews them all. " +
			"It has no value of its own.",
		Timing: []string{
			"looks|    #    #    # ",
			"    1|      ---       ",
			"    2|  --      --##  ",
		},
		Memory: dynamic.Inspection, Number: "delay",
	},
	{
		Name: "dur", Tool: Tool{Title: "Duration"}, Outline: HexagonShape,
		Help: "Occurs once its input has lasted for the duration.",
		Timing: []string{
			"input| ##   ########  ",
			" gate| --   ----####  ",
		},
		Memory: dynamic.Lasting, Number: "duration", CheckInputs: oneToTime,
	},
	{
		Name: "cand", Tool: Tool{Title: "Causal AND"}, Outline: AndShape,
		Help: "Occurs once all its inputs together have lasted for the duration.",
		Timing: []string{
			"   1| #############  ",
			"   2|  ##  ##########",
			"gate|  --  ----####  ",
		},
		Memory: dynamic.Lasting, Number: "duration",
	},
	{
		Name: "con", Tool: Tool{Title: "Samples in a row"}, Outline: HexagonShape,
		Help: "Occurs when its input has been true at so many samples in a row.",
		Timing: []string{
			"input| # ## #####  ###",
			" gate| - -- --###  --#",
		},
		Memory: dynamic.Lasting, Number: "count", CheckInputs: oneToTime,
	},
	{
		Name: "hold", Tool: Tool{Title: "Hold"}, Outline: HexagonShape,
		Help: "Occurs with its input, and lasts for the duration after it.",
		Timing: []string{
			"input|  ###      #    ",
			" gate|  ######   #### ",
		},
		Memory: dynamic.Holding, Number: "duration", CheckInputs: oneToTime,
	},
}

func exactly(wanted int, inWords, wayOut string) func(string, int) error {
	return func(name string, inputs int) error {
		if inputs != wanted {
			return fmt.Errorf("%s takes %s and has %d; %s", name, inWords, inputs, wayOut)
		}
		return nil
	}
}

var oneToTime = exactly(1, "one input", "join them by a gate first")

func twoOrMore(name string, inputs int) error {
	if inputs < 2 {
		return fmt.Errorf("%s needs two inputs or more; connect another", name)
	}
	return nil
}

func fewEnoughToOrder(name string, inputs int) error {
	if inputs > dynamic.MostOrdered {
		return fmt.Errorf("%s takes up to %d inputs; nest two gates", name, dynamic.MostOrdered)
	}
	return nil
}

// GateKindOf returns the kind of a gate. For a type that does not exist, its Name is empty.
func GateKindOf(gateType string) *GateKind {
	if kind := lists.Find(GateKinds, func(k *GateKind) bool { return k.Name == gateType }); kind != nil {
		return kind
	}
	return &noGate
}

var noGate GateKind

// GateTypes lists the names of GateKinds.
func GateTypes() []string { return lists.Map(GateKinds, func(k GateKind) string { return k.Name }) }

// GateNumber is a numeric field that some types of gate have.
type GateNumber struct {
	Field, Label string
	// IsTime is set if it is in the project's unit of time.
	IsTime bool
	// IsDelay is set if it is a distribution of times.
	IsDelay bool
	// Start is its value in a new gate, and Default what it counts as when it is empty.
	Start, Default Value
	In             func(*Gate) *Value
}

// GateNumbers lists them.
var GateNumbers = []GateNumber{
	{Field: "k", Label: "k failed", Start: "2", In: func(g *Gate) *Value { return &g.K }},
	{Field: "duration", Label: "Duration", IsTime: true, Start: "10", In: func(g *Gate) *Value { return &g.Duration }},
	{Field: "count", Label: "Samples", Start: "2", In: func(g *Gate) *Value { return &g.Count }},
	{Field: "probability", Label: "Probability", Default: "1", In: func(g *Gate) *Value { return &g.Probability }},
	{
		Field: "delay", Label: "Interval", IsDelay: true, Start: "deterministic(720)",
		In: func(g *Gate) *Value { return &g.Delay },
	},
}

// Fields lists the numbers that the gate's type takes.
func (g *Gate) Fields() []string {
	if number := GateKindOf(g.Type).Number; number != "" {
		return []string{number}
	}
	return nil
}

// Field returns one of the numbers that a gate may have.
func (g *Gate) Field(name string) *Value {
	for _, number := range GateNumbers {
		if number.Field == name {
			return number.In(g)
		}
	}
	return &g.Probability
}

// Ordered reports whether the order of the gate's inputs matters.
func (g *Gate) Ordered() bool { return GateKindOf(g.Type).Ordered }

// Constrains reports whether the gate is a constraint, which has no value.
func (g *Gate) Constrains() bool { return GateKindOf(g.Type).Memory.Constrains() }

// SetGateType changes a gate's type, and gives it just the number that the new type takes.
func SetGateType(g *Gate, gateType string) {
	g.Type = gateType
	for _, number := range GateNumbers {
		at := number.In(g)
		if number.Field != GateKindOf(gateType).Number {
			*at = ""
		} else if *at == "" {
			*at = number.Start
		}
	}
}

// GateTitle returns what a person calls a type of gate.
func GateTitle(gateType string) string {
	kind := GateKindOf(gateType)
	return cmp.Or(kind.Title, kind.Tool.Title, gateType)
}

// GateTitles lists them.
func GateTitles() []string { return lists.Map(GateTypes(), GateTitle) }

// GateCalled returns the kind of gate with a title or a name, in any case, or nil.
func GateCalled(text string) *GateKind {
	return lists.Find(GateKinds, func(k *GateKind) bool {
		called := func(name string) bool { return strings.EqualFold(name, text) }
		return called(k.Name) || called(k.Tool.Title) || called(GateTitle(k.Name))
	})
}
