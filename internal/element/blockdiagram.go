package element

// The two ends of a block diagram. They are always there, and are no elements.
const (
	In  = "in"
	Out = "out"
)

// Junction is a node of a block diagram. It is reached while K of the links into it are.
type Junction struct {
	ID string `json:"id"`
	K  Value  `json:"k,omitempty"`
	Remarks
}

// Connection is a link of a block diagram.
type Connection struct {
	From string `json:"from"`
	To   string `json:"to"`
	// Both makes it lead either way.
	Both bool `json:"both,omitempty"`
	Remarks
}

// ConnectionEnds are those of a block diagram's link.
func ConnectionEnds(c *Connection) (from, to *string) { return &c.From, &c.To }

// LeafNoun is what a problem calls the leaves of a kind of model.
func LeafNoun(modelKind string) string {
	if modelKind == BlockDiagram {
		return "block"
	}
	return "event"
}
