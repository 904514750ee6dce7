package timing

// Mover is a supplier of a fault tree's events that also knows how often its parts change.
type Mover interface {
	// Moves returns those of each part at a time, or in the long run. Tested says whether the tree has
	// periodic tests besides.
	Moves(slots []float64, time float64, tested bool) ([]Moves, error)
}

// Moves are the changes of one part. Its events may turn together, but never together with another's.
type Moves struct {
	// Name is what a table calls the part.
	Name   string
	Events []int
	Each   []Move
}

// Move is a change from some values of a part's events to others, with how often it happens.
type Move struct {
	Before, After []bool
	Rate          float64
}
