package projects

import (
	"bytes"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

const sample = `{
  "format": "ramify",
  "version": 1,
  "title": "Pumps <λ>",
  "timeUnit": "h",
  "parameters": [
    {"name": "lambda", "value": "tri(500, 1000, 4000)", "unit": "FIT"},
    {"name": "mttr", "value": 90, "unit": "min"},
    {"name": "mu", "value": "1 / mttr"}
  ],
  "models": [
    {
      "id": "pumps",
      "kind": "fault-tree",
      "events": [
        {"id": "A", "law": "repairable(lambda, mu)"},
        {"id": "B", "law": "repairable(lambda, mu)"}
      ],
      "gates": [
        {"id": "Top", "type": "and", "inputs": ["A", "B"]}
      ]
    }
  ],
  "analyses": [
    {"id": "long-run", "kind": "probability", "model": "pumps", "top": "Top"},
    {"id": "sweep", "kind": "sweep", "of": "long-run", "vary": {"mttr": [1, 2], "lambda": {"from": 1, "to": 2, "points": 3}}}
  ],
  "layout": {
    "pumps": [
      {"id": "Top", "at": [0, -10]}
    ]
  }
}
`

func decode(t *testing.T, text string) *Project {
	t.Helper()
	p, err := Decode("f", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func encode(t *testing.T, p *Project) string {
	t.Helper()
	data, err := p.Encode()
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestAFileKeepsItsBytesWhateverItsEncoding(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(sample)
	for _, text := range []string{sample, "\uFEFF" + sample, strings.ReplaceAll(sample, "\n", "\r\n"), wide} {
		if got := encode(t, decode(t, text)); got != sample {
			t.Errorf("got %s", got)
		}
	}
}

func TestUnits(t *testing.T) {
	scope := decode(t, sample).Scope()
	for name, want := range map[string]float64{"lambda": 1e-6, "mttr": 1.5, "mu": 1 / 1.5} {
		if f, _ := scope.Formula(name); scope.Crisp(f)/want > 1+1e-15 || scope.Crisp(f)/want < 1-1e-15 {
			t.Errorf("%s is %v, want %v", name, scope.Crisp(f), want)
		}
	}
}

func TestBadFilesAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"": "empty", "<opsa-mef/>": "not a Ramify project", sample[:400]: "f:1", sample + "x": "f:3",
		strings.Replace(sample, `"version": 1`, `"version": 7`, 1):           "version 7",
		strings.Replace(sample, `"inputs"`, `"input"`, 1):                    `did you mean "inputs"`,
		strings.Replace(sample, `"value": 90`, `"value": 9, "value": 90`, 1): "twice",
		strings.Replace(sample, `"events"`, `"states"`, 1):                   "states",
		strings.Replace(sample, `["A", "B"]`, `"A"`, 1):                      "f:20",
		`{"format": "ramify", "title": ` + strings.Repeat("[", 1e6):          "f:1",
	} {
		if _, err := Decode("f", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestProblemsNameTheirElement(t *testing.T) {
	for _, c := range []struct{ old, fresh, want string }{
		{`["A", "B"]`, `["A", "B", "Top"]`, `gate "Top", inputs: it is its own input`},
		{`["A", "B"]`, `["A", "B", "C"]`, `gate "Top", inputs: there is no gate or event "C"`},
		{`"and", "inputs": ["A", "B"]`, `"atleast", "k": 2, "inputs": ["A"]`, `gate "Top", k: at least 2 out of 1`},
		{`"and"`, `"adn"`, `did you mean "and"`},
		{"repairable(lambda, mu)", "probability(1.5)", `event "A", law`},
		{"repairable(lambda, mu)", "exponential(-1)", `event "A", law`},
		{"repairable(lambda, mu)", "exponential(lambda - 7e-7)", "at one end"},
		{"repairable(lambda, mu)", "exponential(lamda)", `did you mean "lambda"`},
		{"500, 1000", "1000, 500", `parameter "lambda", value: tri(1000, 500, 4000) is out of order`},
		{`"id": "B"`, `"id": "A"`, "two nodes have this id"},
		{`"timeUnit": "h"`, `"timeUnit": "week"`, `no unit "week"`},
	} {
		text := strings.Replace(sample, c.old, c.fresh, 1)
		p := decode(t, text)
		if err := p.Check(p.Scope()).Err(); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s: got %v, want %q", c.fresh, err, c.want)
		}
		if encode(t, p) != text {
			t.Errorf("with %s the project does not save as it was", c.fresh)
		}
	}
}

func TestRenamingReachesEveryUse(t *testing.T) {
	p := decode(t, sample)
	renamed, err := p.Revise(func(p *Project) error {
		for _, err := range []error{
			p.RenameParameter("mttr", "τ"), p.RenameNode("pumps", "Top", "No flow"), p.RenameNode("pumps", "A", "P"),
			p.RenameModel("pumps", "plant"), p.RenameAnalysis("long-run", "main"),
		} {
			if err != nil {
				return err
			}
		}
		return nil
	})
	want := strings.NewReplacer("mttr", "τ", `"Top"`, `"No flow"`, `"A"`, `"P"`, `"pumps"`, `"plant"`, "long-run",
		"main").Replace(sample)
	if got := encode(t, renamed); err != nil || got != want || encode(t, p) != sample {
		t.Errorf("got %v and %s", err, got)
	}
	for _, err := range []error{
		p.RenameParameter("mu", "lambda"),
		p.RenameParameter("mu", "2 x"),
		p.RenameNode("pumps", "A", "B"),
		p.RenameNode("pumps", "A", " "),
	} {
		if err == nil {
			t.Error("a bad name was taken")
		}
	}
}

func TestPasteKeepsMeaning(t *testing.T) {
	source := decode(t, sample)
	target := decode(t, strings.Replace(sample, "90", "30", 1))
	ids, _, err := target.Paste("pumps", source.Fragment("pumps", []string{"Top", "A"}))
	if err != nil || !reflect.DeepEqual(ids, []string{"Top2", "A2"}) {
		t.Fatalf("got %v, %v", ids, err)
	}
	law := target.Model("pumps").Event("A2").Law
	if law != "repairable(lambda, mu2)" || target.Parameter("mu2").Value != "1 / mttr2" ||
		target.Parameter("mttr2").Value != "90" {
		t.Errorf("the pasted event has other values: %s", encode(t, target))
	}
	target.TimeUnit = "s"
	target.Model("pumps").Step = "1"
	if _, _, err := target.Paste("pumps", source.Fragment("pumps", []string{"A"})); err == nil {
		t.Error("an event was pasted across time steps")
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte(sample))
	f.Add([]byte(
		`{"format":"ramify","version":1,"models":[{"id":"m","kind":"markov","states":[{"id":"a","initial":1},{"id":"b"}],"transitions":[{"from":"a","to":"b","delay":"uniform(1,2)"}]}]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := Decode("f", data)
		if err != nil {
			return
		}
		p.Check(p.Scope())
		saved := encode(t, p)
		if again := encode(t, decode(t, saved)); !bytes.Equal([]byte(again), []byte(saved)) {
			t.Errorf("%s\nsaves again as\n%s", saved, again)
		}
	})
}

func TestGroupsThatLookAlikeAreWarnedOf(t *testing.T) {
	m := Model{Events: []Event{{Group: "é"}, {Group: "E\u0301 "}, {Group: "é"}, {}, {Group: "e"}}}
	if problems := m.CheckGroups(); len(problems) != 1 || problems.Err() != nil {
		t.Errorf("got %v", problems)
	}
}
