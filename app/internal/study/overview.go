package study

// Overview is what a diagram shows beside its nodes.
type Overview struct {
	// Values holds the probability of each node that has one. An unfinished
	// model has values wherever it is finished.
	Values map[string]float64
	// Shares holds, for some, their share of the top.
	Shares map[string]float64
	// Caption says what the values are.
	Caption string
	// Focus is the membership function of the node that was asked for, if any.
	Focus *Result
}
