package openpsa

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"ramify/projects"
	"ramify/solvers/eventtree"
)

const leak = `<opsa-mef>
<define-initiating-event name="Leak" event-tree="First"/>
<define-initiating-event name="Flood" event-tree="First"/>
<define-rule name="Cold"><set-house-event name="cold"><constant value="true"/></set-house-event></define-rule>
<define-event-tree name="First">
  <define-functional-event name="Detect"/>
  <define-sequence name="Unseen"/>
  <define-sequence name="On"><event-tree name="Second"/></define-sequence>
  <initial-state>
    <if><test-initiating-event name="Flood"/><block><rule name="Cold"/></block></if>
    <fork functional-event="Detect">
      <path state="yes"><collect-formula><not><gate name="blind"/></not></collect-formula><sequence name="On"/></path>
      <path state="no"><collect-formula><gate name="blind"/></collect-formula><sequence name="Unseen"/></path>
    </fork>
  </initial-state>
</define-event-tree>
<define-event-tree name="Second">
  <define-functional-event name="Pump"/>
  <define-sequence name="Dry"/>
  <define-sequence name="Wet"/>
  <define-branch name="End">
    <if><test-functional-event name="Pump" state="no"/>
      <collect-formula><or><gate name="stuck"/><event name="valve"/></or></collect-formula></if>
    <sequence name="Wet"/>
  </define-branch>
  <initial-state><fork functional-event="Pump">
    <path state="yes"><collect-formula><not><gate name="stuck"/></not></collect-formula><sequence name="Dry"/></path>
    <path state="no"><collect-formula><gate name="stuck"/></collect-formula><branch name="End"/></path>
  </fork></initial-state>
</define-event-tree>
</opsa-mef>`

const pumps = `<opsa-mef><define-fault-tree name="Plant">
<define-gate name="blind"><or><event name="power"/><event name="sensor"/></or></define-gate>
<define-gate name="stuck"><or><event name="power"/><event name="pump"/><gate name="frozen"/></or></define-gate>
<define-gate name="frozen"><and><house-event name="cold"/><event name="valve"/></and></define-gate>
<define-house-event name="cold"/>
<define-basic-event name="power"><float value="0.1"/></define-basic-event>
<define-basic-event name="sensor"><float value="0.2"/></define-basic-event>
<define-basic-event name="pump"><float value="0.3"/></define-basic-event>
<define-basic-event name="valve"><float value="0.5"/></define-basic-event>
</define-fault-tree></opsa-mef>`

// Detection works with 0.9 × 0.8, and the power is then known to be on.
var leakSequences = map[string]float64{
	"Leak Unseen": 0.28, "Leak Dry": 0.72 * 0.7, "Leak Wet": 0.72 * 0.3,
	"Flood Unseen": 0.28, "Flood Dry": 0.72 * 0.35, "Flood Wet": 0.72 * 0.65,
}

func checkSequences(t *testing.T, p *projects.Project, want map[string]float64) {
	t.Helper()
	var models []*projects.Model
	for i := range p.Models {
		if p.Models[i].Kind == projects.EventTree {
			models = append(models, &p.Models[i])
		}
	}
	scope := p.Scope()
	m, problems := p.EventTrees(scope, models...)
	static := eventtree.Static{Tree: &m.Tree.Tree, Numbers: map[int]int{}}
	for node := range m.Tree.Nodes() {
		static.Numbers[node] = node
	}
	s, err := eventtree.NewSolver(t.Context(), m, static, scope, 8760)
	if err != nil || problems.Err() != nil {
		t.Fatal(err, problems)
	}
	solution, err := s.At(s.Crisp())
	got := map[string]float64{}
	for _, end := range m.Ends() {
		b := m.Branches[end]
		got[m.Initiators[b.Initiator].Name+" "+b.End.Sequence] += solution.Frequencies[end]
	}
	for name, frequency := range want {
		if !(math.Abs(got[name]-frequency) < 1e-14) || len(got) != len(want) || err != nil {
			t.Fatalf("the sequences are %v, want %v; %v", got, want, err)
		}
	}
}

func readTexts(texts ...string) (*projects.Project, []string, error) {
	var files []File
	for i, text := range texts {
		files = append(files, File{fmt.Sprint("f", i), []byte(text)})
	}
	return Read(files...)
}

func TestInstructionsAreFollowedAlongEachPathAndSurviveAnExport(t *testing.T) {
	p, notes, err := readTexts(leak, pumps)
	if err != nil || notes != nil {
		t.Fatal(notes, err)
	}
	checkSequences(t, p, leakSequences)
	if tops := strings.Join(p.Models[0].Tops(), " "); tops != "blind stuck" || p.Analyses[0].Kind != "probability" {
		t.Errorf("the fault tree comes first with the tops blind and stuck, and has %s", tops)
	}
	text, _, err := Write(p, p.Model("First"))
	if err != nil {
		t.Fatal(err)
	}
	again, _, err := readTexts(string(text))
	if err != nil {
		t.Fatal(err)
	}
	checkSequences(t, again, leakSequences)
	agreeWithSCRAM(t, text, leakSequences)
}

// agreeWithSCRAM holds its sequences against ours, if it is installed.
func agreeWithSCRAM(t *testing.T, text []byte, want map[string]float64) {
	if _, err := exec.LookPath("scram"); err != nil {
		return
	}
	path := filepath.Join(t.TempDir(), "model.xml")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
	report, err := exec.Command("scram", "--bdd", "--probability", "true", path).CombinedOutput()
	seen, initiator := 0, ""
	rows := regexp.MustCompile(`<initiating-event name="(\w+)"|<sequence name="(\w+)" value="([^"]+)"`)
	for _, row := range rows.FindAllStringSubmatch(string(report), -1) {
		if row[1] != "" {
			initiator = row[1]
			continue
		}
		seen++
		if x, _ := strconv.ParseFloat(row[3], 64); math.Abs(x-want[initiator+" "+row[2]]) > 1e-6 {
			t.Errorf("SCRAM has %v for %s after %s", x, row[2], initiator)
		}
	}
	if err != nil || seen != len(want) {
		t.Errorf("SCRAM gave %d sequences: %v\n%s", seen, err, report)
	}
}

func TestADrawnTreeIsExportedWithItsFrequencyAndItsConsequences(t *testing.T) {
	p, err := projects.Decode("drawn", []byte(`{"format": "ramify", "version": 1, "timeUnit": "d", "models": [
		{"id": "d", "kind": "block-diagram", "blocks": [{"id": "A", "law": "probability(0.5)"}],
			"links": [{"from": "in", "to": "A"}, {"from": "A", "to": "out"}]},
		{"id": "e", "kind": "event-tree", "initiators": [{"id": "I", "frequency": 24}],
			"barriers": [{"id": "X", "probability": 0.1}, {"id": "Y", "model": "d", "node": "out"}],
			"branches": [{"id": "a", "after": "I", "barrier": "X", "state": "works", "sequence": "S1"},
				{"id": "b", "after": "I", "barrier": "X", "state": "late", "probability": 0.2, "sequence": "S2"},
				{"id": "c", "after": "I", "barrier": "X", "state": "fails"},
				{"id": "d", "after": "c", "barrier": "Y", "state": "works", "sequence": "S3"},
				{"id": "f", "after": "c", "barrier": "Y", "state": "fails", "sequence": "S4"}],
			"sequences": [{"id": "S1"}, {"id": "S2"}, {"id": "S3"}, {"id": "S4", "consequence": "Loss of life"}],
			"consequences": [{"id": "Loss of life", "weight": 3}]}]}`))
	if err != nil {
		t.Fatal(err)
	}
	text, _, err := Write(p, p.Model("e"))
	if err != nil {
		t.Fatal(err)
	}
	again, _, err := readTexts(string(text))
	if err != nil {
		t.Fatal(err)
	}
	want := map[string]float64{"I S1": 0.7, "I S2": 0.2, "I S3": 0.05, "I S4": 0.05} // once an hour
	checkSequences(t, again, want)
	agreeWithSCRAM(t, text, want)
	if c := again.Models[1].Consequences; len(c) != 1 || c[0].ID != "Loss of life" || c[0].Weight != "3" {
		t.Errorf("the consequences are %v", c)
	}
}

func TestAMistakeInAnEventTreeIsToldWithItsLine(t *testing.T) {
	for _, c := range []struct{ old, now, want string }{
		{`<gate name="blind"/></collect`, `<gate name="blend"/></collect`, `f0:13: event tree "First": there is no gate`},
		{`<sequence name="Dry"/>`, `<sequence name="Dray"/>`, `f0:27: event tree "Second": there is no sequence "Dray"`},
		{`<branch name="End"/>`, `<branch name="Fin"/>`, `f0:28: event tree "Second": there is no branch "Fin"`},
		{`<rule name="Cold"/>`, `<rule name="Hot"/>`, `f0:10: event tree "First": there is no rule "Hot"`},
		{`event="Pump"`, `event="Pomp"`, `f0:26: event tree "Second": there is no functional event "Pomp"`},
		{`event name="cold"`, `event name="pump"`, `f0:4: rule "Cold": there is no house event "pump"`},
		{`"Flood" event-tree="First"`, `"Flood" event-tree="Third"`, `f0:3: initiating event "Flood": there is no event`},
		{`name="Flood"/><block>`, `name="Fire"/><block>`, `f0:10: event tree "First": there is no initiating event`},
		{`name="Wet"/>` + "\n  <define-b", `name="Wet"><event-tree name="First"/></define-sequence><define-b`, "back to itself"},
		{`<sequence name="Wet"/>`, `<branch name="End"/>`, `f0:24: branch "End": it leads back to itself`},
		{`</set-house-event>`, `</set-house-event><rule name="Cold"/>`, `f0:4: rule "Cold": it leads back to itself`},
		{`<sequence name="Unseen"/>`, ``, `f0:13: event tree "First": <collect-formula> ends the path`},
		{`<path state="no">`, `<path state="yes">`, `f0:13: event tree "First": a fork holds paths`},
		{
			`<sequence name="Dry"/>`, `<collect-expression><float value="-0.1"/></collect-expression><sequence name="Dry"/>`,
			`f0:27: event tree "Second": the probability is -0.1`,
		},
	} {
		_, _, err := readTexts(strings.Replace(leak, c.old, c.now, 1), pumps)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestBranchesThatDoubleAtEveryStepAreRefusedSoon(t *testing.T) {
	text := `<opsa-mef><define-initiating-event name="I" event-tree="T"/><define-event-tree name="T">
		<define-sequence name="S"/><define-branch name="B60"><sequence name="S"/></define-branch>`
	for i := range 60 {
		text += fmt.Sprintf(`<define-functional-event name="F%d"/><define-branch name="B%[1]d">
			<fork functional-event="F%[1]d"><path state="a"><branch name="B%[2]d"/></path>
			<path state="b"><branch name="B%[2]d"/></path></fork></define-branch>`, i, i+1)
	}
	_, _, err := readTexts(text + `<initial-state><branch name="B0"/></initial-state></define-event-tree></opsa-mef>`)
	if err == nil || !strings.Contains(err.Error(), "more than 100,000 branches") {
		t.Error(err)
	}
}

func TestOnlyFilesBesideTheModelAreIncluded(t *testing.T) {
	outer := t.TempDir()
	folder := filepath.Join(outer, "model")
	write := func(name, text string) {
		if os.MkdirAll(filepath.Dir(name), 0o700) != nil || os.WriteFile(name, []byte(text), 0o600) != nil {
			t.Fatal(name)
		}
	}
	including := func(text, name string) string {
		return strings.Replace(text, "<opsa-mef>", `<opsa-mef><include file="`+name+`"/>`, 1)
	}
	main := filepath.Join(folder, "main.xml")
	write(main, "")
	write(filepath.Join(outer, "outside.xml"), pumps)
	write(filepath.Join(folder, "parts", "pumps.xml"), including(pumps, "../main.xml"))
	files, err := Including(File{main, []byte(including(leak, "parts/pumps.xml"))})
	if err != nil || len(files) != 2 {
		t.Fatal(len(files), err)
	}
	p, _, err := Read(files...)
	if err != nil {
		t.Fatal(err)
	}
	checkSequences(t, p, leakSequences)
	if _, _, err := Read(files[0]); err == nil || !strings.Contains(err.Error(), "has not been read") {
		t.Error(err)
	}
	refused := map[string]string{
		"../outside.xml": "beside the model", filepath.Join(outer, "outside.xml"): "beside the model",
		"https://example.invalid/a.xml": "beside the model", "parts": "no plain file", "absent.xml": "cannot be read",
	}
	if os.Symlink(filepath.Join(outer, "outside.xml"), filepath.Join(folder, "link.xml")) == nil {
		refused["link.xml"] = "beside the model"
	}
	for name, want := range refused {
		_, err := Including(File{main, []byte(including(leak, name))})
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "main.xml:1:") {
			t.Errorf("%s: got %v, want %s", name, err, want)
		}
	}
}

func TestAnAlignmentBecomesPhasesAndIsWrittenBack(t *testing.T) {
	const alignment = `<opsa-mef><define-alignment name="Year"><define-phase name="Summer" time-fraction="0.75"/>
		<define-phase name="Winter" time-fraction="0.25">
		<set-house-event name="cold"><constant value="true"/></set-house-event></define-phase></define-alignment>
		</opsa-mef>`
	p, _, err := readTexts(pumps, alignment)
	for range 2 {
		if err != nil {
			t.Fatal(err)
		}
		p.Models[0].Top = "stuck"
		if got, want := probability(t, p), 1-0.63*(0.75+0.25*0.5); math.Abs(got-want) > 1e-15 {
			t.Errorf("the mean over the phases is %v, want %v", got, want)
		}
		text, _, _ := Write(p, &p.Models[0])
		p, _, err = readTexts(string(text))
	}
	_, _, err = readTexts(pumps, strings.Replace(alignment, "0.75", "0.5", 1))
	if err == nil || !strings.Contains(err.Error(), `f1:1: alignment "Year": phase "Summer": the fractions`) {
		t.Error(err)
	}
}
