package projects

import "testing"

func TestASourceIsFlaggedWhileItsValueIsAnother(t *testing.T) {
	paper := Remarks{Source: "A paper"}
	p := New()
	p.Parameters = []Parameter{{Name: "rate", Value: "1e-5", Unit: "/h", Remarks: paper}}
	p.Models = []Model{
		{ID: "m", Kind: FaultTree, Events: []Event{{ID: "A", Law: "repairable(rate, 0.5)", Remarks: paper}}},
	}
	for i, step := range []struct {
		edit    func(*Project)
		flagged int
	}{
		{func(p *Project) { p.Parameters[0].Value = "0.00001" }, 0},
		{func(p *Project) { _ = p.RenameParameter("rate", "lambda") }, 0},
		{func(p *Project) { p.Parameters[0].Value = "2e-5" }, 1},
		{func(p *Project) { p.Parameters[0].Value = "3e-5" }, 1},
		{func(p *Project) { p.Parameters[0].Value = "0.00001" }, 0},
		{func(p *Project) { p.Parameters[0].Unit = "FIT" }, 1},
		{func(p *Project) { p.Models[0].Events[0].Law = "repairable(lambda, 0.1)" }, 2},
		{func(p *Project) { p.Parameters[0].Source = "Another paper" }, 1},
		{func(p *Project) { p.Models[0].Events[0].SourceValue = "" }, 0},
	} {
		next := p.Clone()
		step.edit(next)
		next.FlagSources(p)
		p = next
		if len(p.checkSources()) != step.flagged {
			t.Fatalf("after step %d: %v", i, p.checkSources())
		}
	}
}
