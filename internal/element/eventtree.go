package element

// The states that have a meaning of their own in an event tree. A branch may have any other.
const (
	Works = "works"
	Fails = "fails"
)

// Reading names a node of a fault tree or a block diagram.
type Reading struct {
	Model string `json:"model,omitempty"`
	Node  string `json:"node,omitempty"`
}

// Initiator is an initiating event. It has a frequency, or else the hazard rate of the node that it reads.
type Initiator struct {
	ID        string `json:"id"`
	Frequency Value  `json:"frequency,omitempty"`
	Reading
	// Sequence is where it ends if no branch follows it.
	Sequence string `json:"sequence,omitempty"`
	Remarks
}

// Barrier is a column of an event tree. It fails with a probability, or while the node that it reads is true.
type Barrier struct {
	ID          string `json:"id"`
	Probability Value  `json:"probability,omitempty"`
	Reading
	Remarks
}

// Branch is one way out of a fork. If it has neither a probability nor a node, then in the state Fails it has
// those of its barrier, and in the state Works it is the rest of its fork.
type Branch struct {
	ID string `json:"id"`
	// After is the initiator or the branch that it follows.
	After       string `json:"after,omitempty"`
	Barrier     string `json:"barrier,omitempty"`
	State       string `json:"state,omitempty"`
	Probability Value  `json:"probability,omitempty"`
	Reading
	// Negated makes it be taken while its node is false.
	Negated bool `json:"negated,omitempty"`
	// Houses are of its model, and stay set along all that follows.
	Houses
	// Sequence is where it ends if no branch follows it.
	Sequence string `json:"sequence,omitempty"`
	Remarks
}

// Sequence is where one or more paths of an event tree end.
type Sequence struct {
	ID          string `json:"id"`
	Consequence string `json:"consequence,omitempty"`
	Remarks
}

// Consequence is the harm that some sequences do. Its risk is its frequency times its weight.
type Consequence struct {
	ID     string `json:"id"`
	Weight Value  `json:"weight,omitempty"`
	Remarks
}

// HasOwnValue reports whether a branch has a probability or a node.
func HasOwnValue(b *Branch) bool { return b.Probability != "" || b.Node != "" }

// Forks holds the branches that follow each initiator and each branch, as they are listed.
func Forks(branches []Branch) map[string][]*Branch {
	forks := map[string][]*Branch{}
	for i := range branches {
		forks[branches[i].After] = append(forks[branches[i].After], &branches[i])
	}
	return forks
}

// FrequencyKey and RiskKey name, among the values on a diagram, those of a consequence or of the path that ends
// with a branch. No id holds a tab.
func FrequencyKey(id string) string { return id + "\tfrequency" }

// RiskKey is explained with FrequencyKey.
func RiskKey(id string) string { return id + "\trisk" }
