package projects

import (
	"fmt"
	"slices"

	"ramify/internal/element"

	"ramify/internal/lists"
)

// Scenario returns the scenario with the given id, or nil.
func (p *Project) Scenario(id string) *Scenario {
	return lists.Find(p.Scenarios, func(s *Scenario) bool { return s.ID == id })
}

// ScenarioIDs lists the scenarios.
func (p *Project) ScenarioIDs() []string {
	return lists.Map(p.Scenarios, func(s Scenario) string { return s.ID })
}

// Adopt gives the parameters the values of a scenario.
func (p *Project) Adopt(id string) error {
	s := p.Scenario(id)
	if s == nil {
		return NoSuch("scenario", id, p.ScenarioIDs())
	}
	for _, entry := range s.Values {
		x := p.Parameter(entry.Name)
		if x == nil {
			return fmt.Errorf("scenario %q: %w", id, NoSuch("parameter", entry.Name, p.ParameterNames()))
		}
		x.Value = entry.Value
	}
	return nil
}

// Present returns the first scenario whose values the parameters have, or nil.
func (p *Project) Present() *Scenario {
	return lists.Find(p.Scenarios, func(s *Scenario) bool {
		return !slices.ContainsFunc(s.Values, func(entry Entry[Value]) bool {
			x := p.Parameter(entry.Name)
			return x == nil || x.Value != entry.Value
		})
	})
}

// RenameScenario gives a scenario another id.
func (p *Project) RenameScenario(old, id string) error {
	if old == id {
		return nil
	}
	if err := checkNewID(id, p.ScenarioIDs()); err != nil {
		return err
	}
	p.Scenario(old).ID = id
	return nil
}

func (p *Project) checkScenarios() Problems {
	problems := element.CheckIDs("scenario", p.ScenarioIDs())
	for _, s := range p.Scenarios {
		for _, entry := range s.Values {
			if p.Parameter(entry.Name) == nil {
				problems = append(problems, Problem{
					Kind:  "scenario",
					ID:    s.ID,
					Field: entry.Name,
					Cause: NoSuch("parameter", entry.Name, p.ParameterNames()),
				})
			}
		}
		for _, entry := range s.Published {
			if _, err := entry.Value.Literal(); err != nil {
				problems = append(problems, Problem{
					Kind:  "scenario",
					ID:    s.ID,
					Field: "published " + entry.Name,
					Cause: err,
				})
			}
		}
	}
	return problems
}
