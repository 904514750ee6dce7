// Package examples holds the projects that are built into the program, and
// opens a project from either there or a file.
package examples

import (
	"embed"
	"fmt"
	"strings"

	"ramify/internal/suggest"
	"ramify/projects"
)

//go:embed *.ramify
var files embed.FS

// Prefix marks the name of an example where a file's name may stand.
const Prefix = "example:"

// Example is one built-in project.
type Example struct{ Name, Title, Shows string }

// All lists the examples, simplest first.
func All() []Example {
	return []Example{
		{"pumps", "Two pumps", "A first fault tree: five nodes, one fuzzy rate and a target for the valve."},
		{
			"etcs",
			"ETCS localisation unit",
			"How unavailable a new subsystem may be when fifteen rates are known only roughly.",
		},
		{
			"trip",
			"Overspeed trip",
			"Proof tests and common causes: the SIL band, cut sets, importance, and Monte Carlo beside fuzzy.",
		},
		{
			"crossing",
			"Level crossing",
			"From causes through the hazard to its risk, with a TFFR and a SIL for each of five functions.",
		},
		{
			"spares",
			"Pumps with a shared spare",
			"A first dynamic tree: two spare gates and a dependency, over a mission.",
		},
		{
			"inspection",
			"Inspection of a rail joint",
			"Wear in phases, an inspection at fixed intervals, and the interval that costs least.",
		},
		{
			"localisation",
			"Satellite localisation unit",
			"A sampled tree that reads a Markov chain, in four environments, beside the published tables.",
		},
		{
			"localisation-nets",
			"Satellite localisation: the paper's nets",
			"Hardware, the receiver's outputs and a gate for consecutive events, each as a Petri net.",
		},
		{
			"unit",
			"One repairable unit",
			"A first Markov chain: two states, with availability and reliability over time.",
		},
		{
			"switches",
			"Railway communication paths",
			"A published chain of 22 states, beside its block diagram, two independent paths and a fixed repair.",
		},
		{"burst", "Burst noise", "A first Petri net: a radio link that is cut by short bursts of noise."},
		{
			"shop",
			"Repair shop",
			"Machines, a triage and one crew: immediate choices and an inhibitor, solved and simulated.",
		},
		{"kanban", "Kanban line", "Four cells with N cards each: 4,600 markings at N = 2, and 2,546,432 at N = 5."},
		{
			"moving-block",
			"Moving block: spurious emergency brakes",
			"β(M,H) as the headway moves, the shortest headway for a target, and the same study as Petri nets.",
		},
		{
			"radio-nets",
			"Moving block: the paper's nets",
			"Handovers and messages, with a proof that handovers take at most two messages of four.",
		},
	}
}

// Read returns the bytes of a file, or of example:NAME.
func Read(source string) ([]byte, error) {
	name, builtIn := strings.CutPrefix(source, Prefix)
	if !builtIn {
		return projects.ReadFile(source)
	}
	data, err := files.ReadFile(name + ".ramify")
	if err != nil {
		var names []string
		for _, e := range All() {
			names = append(names, e.Name)
		}
		return nil, fmt.Errorf("there is no example %q; %s", name, suggest.OneOf(name, names))
	}
	return data, nil
}

// Open returns the project in a file or in example:NAME, and the bytes it was
// read from.
func Open(source string) (*projects.Project, []byte, error) {
	data, err := Read(source)
	if err != nil {
		return nil, nil, err
	}
	p, err := projects.Decode(source, data)
	return p, data, err
}
