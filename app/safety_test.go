package app

import (
	"bufio"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"ramify/app/analysis"
	"ramify/app/internal/recovery"
	"ramify/editor"
	"ramify/editor/diagram"
	"ramify/internal/crew"
	"ramify/projects"
)

// numbered gives every parameter one value, so that a mixture of two saves would show.
func numbered(n int) func(*projects.Project) error {
	return func(p *projects.Project) error {
		p.Parameters = make([]projects.Parameter, 500)
		for i := range p.Parameters {
			p.Parameters[i] = projects.Parameter{Name: fmt.Sprint("x", i), Value: projects.Number(float64(n))}
		}
		return nil
	}
}

// editForever is the process that is killed. It prints the number of each save once that is done.
func editForever(t *testing.T, folder string) {
	d := newDocument(projects.New(), "", nil)
	drafts := recovery.NewKeeper(filepath.Join(folder, "drafts"), nil)
	for n := 1; n < 1e5; n++ {
		_, _ = d.edit(editor.Step{}, place{}, numbered(n))
		drafts.Keep(d.project, d.path)
		if drafts.Flush() != nil || d.save(filepath.Join(folder, "p.ramify")) != nil {
			t.Fatal("it cannot write")
		}
		fmt.Println(n)
	}
}

func TestKilledWhileEditingAndSaving(t *testing.T) {
	if folder := os.Getenv("RAMIFY_VICTIM"); folder != "" {
		editForever(t, folder)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		folder := t.TempDir()
		victim := exec.CommandContext(t.Context(), os.Args[0], "-test.run", "TestKilled")
		victim.Env = append(os.Environ(), "RAMIFY_VICTIM="+folder)
		out, err := victim.StdoutPipe()
		if err != nil || victim.Start() != nil {
			t.Fatal(err)
		}
		lines := bufio.NewScanner(out)
		saves := 0
		for ; lines.Scan(); saves++ {
			if saves == 0 {
				time.Sleep(time.Duration(random.IntN(15000)) * time.Microsecond)
				_ = victim.Process.Kill()
			}
		}
		_ = victim.Wait()
		d, err := readDocument(filepath.Join(folder, "p.ramify"))
		draft := recovery.NewKeeper(filepath.Join(folder, "drafts"), nil).Orphan()
		if err != nil || draft == nil {
			t.Fatalf("after %d saves: %v, and the draft is %v", saves, err, draft)
		}
		for _, p := range []*projects.Project{d.project, draft.Project} {
			old := projects.New()
			next := projects.New()
			_ = numbered(saves)(old)
			_ = numbered(saves + 1)(next)
			if !reflect.DeepEqual(p, old) && !reflect.DeepEqual(p, next) {
				t.Fatalf("after %d saves a file is neither the old nor the new", saves)
			}
		}
	}
}

func TestWorkIsOfferedAfterACrashButNotWhileItsWindowLives(t *testing.T) {
	folder := t.TempDir()
	crashed := newUser(t, "example:pumps")
	crashed.drafts = recovery.NewKeeper(folder, nil)
	crashed.set("mttr", "7")
	next := newUser(t, "")
	next.drafts = recovery.NewKeeper(folder, nil)
	defer next.drafts.Close()
	if crashed.drafts.Flush() != nil || next.drafts.Orphan() != nil {
		t.Fatal("a living window's draft is offered")
	}
	crashed.drafts.Close()
	next.offerRecovery()
	next.tap("Recover")
	if next.file() != crashed.file() || !next.doc.unsaved() {
		t.Error("the work is not recovered as unsaved")
	}
	next.saveAs(filepath.Join(t.TempDir(), "p.ramify"))
	next.drafts.Close()
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("%v is left behind", left)
	}
}

func TestASaveThatCannotBeMadeKeepsTheWork(t *testing.T) {
	u := newUser(t, "example:pumps")
	path := filepath.Join(t.TempDir(), "p.ramify")
	u.saveAs(path)
	u.set("mttr", "7")
	if err := os.WriteFile(path, []byte("theirs"), 0o600); err != nil || os.Chmod(path, 0o400) != nil {
		t.Fatal(err)
	}
	u.menu("Save")
	u.sees("changed by someone else")
	u.tap("Replace theirs")
	u.sees("read-only")
	u.tap("Cancel")
	if data, _ := os.ReadFile(path); string(data) != "theirs" || !u.doc.unsaved() {
		t.Errorf("the file holds %s", data)
	}
	u.holds(`"value": 7`)
}

func TestAPanicIsAnErrorInTheWindow(t *testing.T) {
	u := newUser(t, "example:pumps")
	u.background("Solving", func(context.Context) (func(), error) {
		crew.Each(2, func(int) { panic("a slip") })
		return nil, nil
	})
	u.wait()
	u.sees("a fault in Ramify stopped the solver (a slip)")
}

// editAtRandom makes one edit as a user would.
func (u *user) editAtRandom(random *rand.Rand) {
	nodes := u.canvas.Scene().Nodes
	tools := u.rules().Tools()
	u.frame.Canvas().Focus(u.canvas)
	if len(nodes) == 0 {
		u.write(string(tools[0].Key) + "\n")
		return
	}
	a := nodes[random.IntN(len(nodes))]
	b := nodes[random.IntN(len(nodes))]
	u.canvas.Select(a.Key)
	switch random.IntN(9) {
	case 0:
		u.write(string(tools[random.IntN(2)].Key))
		u.key(fyne.KeyReturn)
		u.key(fyne.KeyEscape)
	case 1, 2:
		_ = u.canvas.Link(a.ID, b.ID) // Many are refused.
	case 3:
		u.canvas.Delete()
	case 4:
		_ = u.canvas.Rename(a.ID, fmt.Sprint("ñ", random.IntN(99)))
	case 5:
		u.key(fyne.KeyDown)
	case 6:
		u.canvas.Copy()
		u.canvas.Paste()
	case 7:
		if edges := u.canvas.Scene().Edges; len(edges) > 0 {
			u.canvas.Select(edges[random.IntN(len(edges))].Key)
			u.canvas.Delete()
		}
	default:
		u.set(u.Project().Parameters[0].Name, projects.Number(float64(1+random.IntN(9))/1000))
	}
	u.wait()
}

func answer(results []*analysis.Result, err error) string {
	if err != nil {
		return err.Error()
	}
	var text strings.Builder
	for _, r := range results {
		fmt.Fprint(&text, r.Values, r.Summary)
	}
	return text.String()
}

func TestRandomEditsUndoRedoSaveAndSolveAlike(t *testing.T) {
	for seed := range uint64(6) {
		u := newUser(t, "example:"+[]string{"pumps", "unit", "burst"}[seed%3])
		random := rand.New(rand.NewPCG(seed, 3))
		first := u.file()
		for range 15 {
			u.editAtRandom(random)
			loaded, err := projects.Decode("saved", []byte(u.file()))
			if err != nil {
				t.Fatal(seed, err)
			}
			again, _ := loaded.Encode()
			o := u.live.outcome(u.place.analysis)
			if live, fresh := answer(o.results, o.err),
				answer(analysis.Run(t.Context(), loaded, loaded.Analysis(u.place.analysis))); live != fresh ||
				string(again) != u.file() {
				t.Fatalf("seed %d: live %s, fresh %s, from\n%s", seed, live, fresh, u.file())
			}
		}
		last := u.file()
		steps := len(u.doc.past)
		for i, want := range []string{first, last} {
			for range steps {
				u.menu([]string{"Undo", "Redo"}[i])
			}
			if u.file() != want || steps < 4 {
				t.Fatalf("seed %d: %d steps lead to\n%s", seed, steps, u.file())
			}
		}
	}
}

func TestADeletedElementLeavesNoTrace(t *testing.T) {
	for example, key := range map[string]string{"trip": "e", "unit": "d", "shop": "p"} {
		u := newUser(t, "example:"+example)
		before := u.Project()
		was := answer(u.live.outcome(u.place.analysis).results, nil)
		other := u.canvas.Scene().Nodes[len(u.canvas.Scene().Nodes)-1]
		u.write(key + "\n")
		added := u.canvas.Selection()[0].ID
		_ = u.canvas.Link(other.ID, added)
		_ = u.canvas.Link(added, u.canvas.Scene().Nodes[0].ID)
		if example == "trip" {
			u.canvas.GoTo("S1")
			u.choose("Fails with", added)
		}
		u.canvas.Select(diagram.Key{ID: added})
		u.canvas.Delete()
		u.wait()
		changes := projects.Diff(before, u.Project())
		if changes != nil || strings.Contains(u.file(), `"`+added+`"`) ||
			answer(u.live.outcome(u.place.analysis).results, nil) != was {
			t.Errorf("%s keeps %v", example, changes)
		}
	}
}
