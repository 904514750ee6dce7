package sheet

import (
	"strings"
	"testing"

	"ramify/projects"
)

func pumpsWith(in EventImport, text string) (*projects.Project, string, error) {
	p := projects.New()
	p.Models = []projects.Model{{
		ID:     "m",
		Kind:   projects.FaultTree,
		Gates:  []projects.Gate{{ID: "Top", Type: "or", Inputs: []string{"A", "B"}}},
		Events: []projects.Event{{ID: "A", Law: "probability(0.5)"}, {ID: "B", Law: "probability(0.5)"}},
	}}
	notes, err := in.Read(p, "f.csv", []byte(text))
	return p, strings.Join(notes, "\n"), err
}

const engineers = "Failure data, issue 3;;;;;;;\n" +
	"ID;Description;Failure rate (FIT);MTBF (years);MTTR (h);Test interval (days);Probability;Source\n" +
	"A;Pump A fails;120,5;;8;;;Data sheet\nB;Relay sticks;;20;;;;\nC;Valve stuck;30;;;180;;\nD;Operator;;;;;0,003;\n"

func TestTheLawFollowsFromTheColumnsThatAreFilled(t *testing.T) {
	p, notes, err := pumpsWith(EventImport{}, engineers)
	if err != nil {
		t.Fatal(err)
	}
	m := p.Model("m")
	for id, want := range map[string]projects.Value{
		"A": "repairable(120.5 FIT, 1 / 8)",
		"B": "exponential(1 / 20 yr)",
		"C": "tested(30 FIT, 180 d)",
		"D": "probability(0.003)",
	} {
		if got := m.Event(id).Law; got != want {
			t.Errorf("%s has %s, want %s", id, got, want)
		}
	}
	a := m.Event("A")
	if a.Label != "Pump A fails" || a.Source != "Data sheet" || !strings.Contains(notes, "C is new") {
		t.Errorf("A is %+v, and the notes are %s", a, notes)
	}
}

func TestAColumnThatIsNotRecognisedIsReportedOrAssigned(t *testing.T) {
	const text = "ID,Description,Ausfallrate (FIT)\nA,Pump,10"
	p, notes, err := pumpsWith(EventImport{}, text)
	if err != nil || !strings.Contains(notes, "Ausfallrate") || p.Models[0].Events[0].Law != "probability(0.5)" {
		t.Error(notes, err)
	}
	p, _, err = pumpsWith(EventImport{Roles: map[string]string{"Ausfallrate (FIT)": "Failure rate"}}, text)
	if law := p.Models[0].Events[0].Law; err != nil || law != "exponential(10 FIT)" {
		t.Error(law, err)
	}
}

func TestABadEventSheetNamesItsCell(t *testing.T) {
	for text, want := range map[string]string{
		"ID,Failure rate (h)\nA,1":              "cell B1",
		"ID,MTTR (FIT),Failure rate\nA,1,1":     "cell B1",
		"ID,Probability (%)\nA,1":               "cell B1",
		"ID,Failure rate\nA,8 h":                "cell B2",
		"ID,Failure rate\nA,-1":                 "cell B2",
		"ID,Failure rate\nA,lambda":             "cell B2",
		"ID;Failure rate\nA;1,500":              "cell B2",
		"ID,Probability\nA,1.5":                 "cell B2",
		"ID,Probability\nA,0.1\nA,0.2":          "cell A3",
		"ID,Probability\nTop,0.1":               "cell A2",
		"ID,MTTR\nA,8":                          "cell B2",
		"ID,Failure rate,MTBF\nA,1e-3,2000":     "cell C2",
		"ID,Failure rate,Probability\nA,1,0.1":  "cell B2",
		"ID,Failure rate,Law\nA,1,undeveloped":  "cell C2",
		"ID,Failure rate,Tree\nA,1,other":       "cell A2",
		"ID,Failure rate,Failure rate\nA,1,2\n": "cell C1",
		"a,b\n1,2":                              "headings",
	} {
		if _, _, err := pumpsWith(EventImport{}, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzEvents(f *testing.F) {
	f.Add(engineers)
	f.Add("ID,Law,Tree,Unit,Rate\nA,\"weibull(1, 2)\",m,,\nB,,,FIT,\"tri(1, 2, 3)\"")
	f.Fuzz(func(t *testing.T, text string) {
		_, _, _ = EventHeadings("f.csv", []byte(text))
		p, _, err := pumpsWith(EventImport{}, text)
		if err != nil {
			return
		}
		data, _ := p.Encode()
		if _, err := projects.Decode("again", data); err != nil {
			t.Fatal(err)
		}
	})
}
