package element

// DocumentControl is what the author says about the project's report. No result depends on it.
type DocumentControl struct {
	Number   string `json:"number,omitempty"`
	Revision string `json:"revision,omitempty"`
	Status   string `json:"status,omitempty"`
	Author   string `json:"author,omitempty"`
	Checker  string `json:"checker,omitempty"`
	Scope    string `json:"scope,omitempty"`
	// Assumptions has one to a line.
	Assumptions string `json:"assumptions,omitempty"`
	// Omit names the sections that the report leaves out.
	Omit    []string   `json:"omit,omitempty"`
	History []Revision `json:"history,omitempty"`
}

// Revision is one line of a report's history.
type Revision struct {
	Revision string `json:"revision"`
	Date     string `json:"date,omitempty"`
	Author   string `json:"author,omitempty"`
	Change   string `json:"change,omitempty"`
}

// ReportSection is a part of a report that can be left out.
type ReportSection struct{ Name, Title string }

// ReportSections are in the report's order.
var ReportSections = []ReportSection{
	{"requirements", "Requirements"},
	{"summary", "Summary of results"},
	{"assumptions", "Scope and assumptions"},
	{"inputs", "Inputs"},
	{"models", "Models"},
	{"analyses", "Analyses"},
	{"review", "Points for review"},
	{"definitions", "Definitions and notation"},
}
