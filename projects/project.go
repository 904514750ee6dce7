// Package projects is the document: the types of a .ramify file, how it is read, written and edited,
// and what can be wrong with it.
//
// Each kind of model is defined in a file of its name, as a modelKind. The step from a model as it is
// drawn to the one that is solved is in internal/compile.
package projects

import (
	"ramify/internal/element"
	"ramify/internal/lists"
)

// Project is the content of one file.
type Project struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	Title   string `json:"title,omitempty"`
	Remarks
	// Document is what the report says about itself.
	Document   *element.DocumentControl `json:"document,omitempty"`
	TimeUnit   string                   `json:"timeUnit,omitempty"`
	Parameters []Parameter              `json:"parameters,omitempty"`
	Scenarios  []Scenario               `json:"scenarios,omitempty"`
	Models     []Model                  `json:"models,omitempty"`
	Analyses   []Analysis               `json:"analyses,omitempty"`
	// Recorded holds results that the project is expected to give again.
	Recorded []Record `json:"recorded,omitempty"`
	// Layout holds, by model, all that changes the picture and not the meaning.
	Layout map[string][]Placement `json:"layout,omitempty"`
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

const formatVersion = 1

// New returns an empty project.
func New() *Project { return &Project{Format: "ramify", Version: formatVersion, TimeUnit: "h"} }

// Parameter returns the parameter with the given name, or nil.
func (p *Project) Parameter(name string) *Parameter {
	return lists.Find(p.Parameters, func(x *Parameter) bool { return x.Name == name })
}

// Model returns the model with the given id, or nil.
func (p *Project) Model(id string) *Model {
	return lists.Find(p.Models, func(m *Model) bool { return m.ID == id })
}

// Analysis returns the analysis with the given id, or nil.
func (p *Project) Analysis(id string) *Analysis {
	return lists.Find(p.Analyses, func(a *Analysis) bool { return a.ID == id })
}

// ParameterNames lists the parameters.
func (p *Project) ParameterNames() []string {
	return lists.Map(p.Parameters, func(x Parameter) string { return x.Name })
}

// ModelIDs lists the models.
func (p *Project) ModelIDs() []string {
	return lists.Map(p.Models, func(m Model) string { return m.ID })
}

// AnalysisIDs lists the analyses.
func (p *Project) AnalysisIDs() []string {
	return lists.Map(p.Analyses, func(a Analysis) string { return a.ID })
}
