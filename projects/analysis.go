package projects

// Record is the figures that one result had.
type Record struct {
	Analysis string       `json:"analysis"`
	Top      string       `json:"top,omitempty"`
	Figures  Named[Value] `json:"figures,omitempty"`
}

// Analysis is a question asked of a model. The settings of its kind tell which of the fields it takes.
// In the tags, "unit" marks those that are times.
type Analysis struct {
	ID    string `json:"id"`
	Kind  string `json:"kind"`
	Model string `json:"model,omitempty"`
	Remarks
	Top          string         `json:"top,omitempty"`
	Time         Value          `json:"time,omitempty" unit:"time"`
	Times        *Numbers       `json:"times,omitempty" unit:"time"`
	Unknown      string         `json:"unknown,omitempty"`
	Requirements []Requirement  `json:"requirements,omitempty"`
	Shares       Named[Value]   `json:"shares,omitempty"`
	Pinned       Named[Value]   `json:"pinned,omitempty"`
	Domain       *Numbers       `json:"domain,omitempty"`
	Combine      string         `json:"combine,omitempty"`
	Trial        Value          `json:"trial,omitempty"`
	Satisfaction Value          `json:"satisfaction,omitempty"`
	MaxOrder     Value          `json:"maxOrder,omitempty"`
	Cutoff       Value          `json:"cutoff,omitempty"`
	Limit        Value          `json:"limit,omitempty"`
	Parameters   []string       `json:"parameters,omitempty"`
	Measures     Named[Value]   `json:"measures,omitempty"`
	Stop         Value          `json:"stop,omitempty"`
	Period       Value          `json:"period,omitempty" unit:"time"`
	Periods      Value          `json:"periods,omitempty"`
	Target       Value          `json:"target,omitempty"`
	Headways     *Numbers       `json:"headways,omitempty" unit:"time"`
	Offsets      *Numbers       `json:"offsets,omitempty" unit:"time"`
	Speeds       *Numbers       `json:"speeds,omitempty"`
	Recovery     Value          `json:"recovery,omitempty" unit:"time"`
	Of           string         `json:"of,omitempty"`
	Vary         Named[Numbers] `json:"vary,omitempty"`
	Fuzzy        string         `json:"fuzzy,omitempty"`
	Show         string         `json:"show,omitempty"`
	MaxMarkings  Value          `json:"maxMarkings,omitempty"`
	MaxStates    Value          `json:"maxStates,omitempty"`
	MaxNodes     Value          `json:"maxNodes,omitempty"`
	Precision    Value          `json:"precision,omitempty"`
	Levels       Value          `json:"levels,omitempty"`
	Method       string         `json:"method,omitempty"`
	Runs         Value          `json:"runs,omitempty"`
	Seed         Value          `json:"seed,omitempty"`
}

// Requirement limits the probability of a node of a tree, or a value of another analysis.
type Requirement struct {
	ID  string `json:"id"`
	Top string `json:"top,omitempty"`
	// Of names that analysis, and Value its value. With AtLeast the limit is a lower one.
	Of      string `json:"of,omitempty" for:"allocate"`
	Value   string `json:"value,omitempty" for:"allocate"`
	Limit   Value  `json:"limit,omitempty"`
	AtLeast bool   `json:"atLeast,omitempty" for:"allocate"`
	Remarks
}
