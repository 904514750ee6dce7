package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"ramify/app/analysis"
	"ramify/projects"
	"ramify/projects/examples"
	"ramify/projects/sources"
)

// addCompletions lets a shell complete examples, and the names in the project on its command line.
func addCompletions(root *cobra.Command) {
	names := map[string]func(p *projects.Project) []string{
		"model":    (*projects.Project).ModelIDs,
		"scenario": (*projects.Project).ScenarioIDs,
		"set":      (*projects.Project).ParameterNames,
		"format":   func(*projects.Project) []string { return []string{"text", "json", "csv"} },
		"analysis": func(p *projects.Project) []string {
			ids := p.AnalysisIDs()
			for _, kind := range analysis.Kinds() {
				ids = append(ids, kind.Name)
			}
			return ids
		},
	}
	for _, command := range append(root.Commands(), root) {
		command.ValidArgsFunction = func(
			_ *cobra.Command, _ []string, typed string,
		) (found []string, _ cobra.ShellCompDirective) {
			for i := 0; len(typed) > 1 && i < len(examples.All()); i++ {
				if name := examples.Prefix + examples.All()[i].Name; strings.HasPrefix(name, typed) {
					found = append(found, name)
				}
			}
			return found, cobra.ShellCompDirectiveDefault
		}
		for flag, list := range names {
			// It fails only for a flag that the command lacks.
			_ = command.RegisterFlagCompletionFunc(flag,
				func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
					if s, err := sources.Open(append(args, "")[0]); err == nil {
						return list(s.Project), cobra.ShellCompDirectiveNoFileComp
					}
					return list(projects.New()), cobra.ShellCompDirectiveNoFileComp
				})
		}
	}
}
