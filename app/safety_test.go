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
	"ramify/app/internal/document"
	"ramify/app/internal/recovery"
	"ramify/editor/diagram"
	"ramify/internal/parallel"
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
	d := document.New(projects.New(), "", nil)
	drafts := recovery.NewKeeper(filepath.Join(folder, "drafts"), nil)
	for n := 1; n < 1e5; n++ {
		_, _ = d.Edit(document.Step{}, document.Place{}, numbered(n))
		drafts.Keep(d.Project, d.Path)
		if drafts.Flush() != nil || d.Save(filepath.Join(folder, "p.ramify")) != nil {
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
		d, err := document.Open(filepath.Join(folder, "p.ramify"))
		draft := recovery.NewKeeper(filepath.Join(folder, "drafts"), nil).Orphan()
		if err != nil || draft == nil {
			t.Fatalf("after %d saves: %v, and the draft is %v", saves, err, draft)
		}
		for _, p := range []*projects.Project{d.Project, draft.Project} {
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
	crashed.files.Drafts = recovery.NewKeeper(folder, nil)
	crashed.set("mttr", "7")
	next := newUser(t, "")
	next.files.Drafts = recovery.NewKeeper(folder, nil)
	defer next.files.Drafts.Close()
	if crashed.files.Drafts.Flush() != nil || next.files.Drafts.Orphan() != nil {
		t.Fatal("a living window's draft is offered")
	}
	crashed.files.Drafts.Close()
	next.files.OfferRecovery()
	next.tap("Recover")
	if next.file() != crashed.file() || !next.Doc.Unsaved() {
		t.Error("the work is not recovered as unsaved")
	}
	next.saveAs(filepath.Join(t.TempDir(), "p.ramify"))
	next.files.Drafts.Close()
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
	if data, _ := os.ReadFile(path); string(data) != "theirs" || !u.Doc.Unsaved() {
		t.Errorf("the file holds %s", data)
	}
	u.holds(`"value": 7`)
}

func TestAPanicIsAnErrorInTheWindow(t *testing.T) {
	u := newUser(t, "example:pumps")
	u.Dialogs.Background("Solving", func(context.Context) (func(), error) {
		parallel.Each(2, func(int) { panic("a slip") })
		return nil, nil
	})
	u.wait()
	u.sees("a fault in Ramify stopped the solver (a slip)")
}

// editAtRandom makes one edit as a user would.
func (u *user) editAtRandom(random *rand.Rand) {
	nodes := u.Canvas.Scene().Nodes
	tools := u.View().Rules.Tools()
	u.Frame.Canvas().Focus(u.Canvas)
	if len(nodes) == 0 {
		u.write(string(tools[0].Key) + "\n")
		return
	}
	a := nodes[random.IntN(len(nodes))]
	b := nodes[random.IntN(len(nodes))]
	u.Canvas.Select(a.Key)
	switch random.IntN(9) {
	case 0:
		u.Canvas.Select()
		u.write(string(tools[random.IntN(2)].Key))
		u.key(fyne.KeyReturn)
		u.key(fyne.KeyEscape)
	case 1, 2:
		_ = u.Canvas.Link(a.ID, b.ID) // Many are refused.
	case 3:
		u.Canvas.Delete()
	case 4:
		_ = u.Canvas.Rename(a.ID, fmt.Sprint("ñ", random.IntN(99)))
	case 5:
		u.shifted(fyne.KeyDown)
	case 6:
		u.Canvas.Copy()
		u.Canvas.Select()
		u.Canvas.Paste()
	case 7:
		if edges := u.Canvas.Scene().Edges; len(edges) > 0 {
			u.Canvas.Select(edges[random.IntN(len(edges))].Key)
			u.Canvas.Delete()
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
			o := u.Live.Outcome(u.Place.Analysis)
			if live, fresh := answer(o.Results, o.Err),
				answer(analysis.Run(t.Context(), loaded, loaded.Analysis(u.Place.Analysis))); live != fresh ||
				string(again) != u.file() {
				t.Fatalf("seed %d: live %s, fresh %s, from\n%s", seed, live, fresh, u.file())
			}
		}
		last := u.file()
		steps := len(u.Doc.Past)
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
		was := answer(u.Live.Outcome(u.Place.Analysis).Results, nil)
		other := u.Canvas.Scene().Nodes[len(u.Canvas.Scene().Nodes)-1]
		u.write(key + "\n")
		added := u.Canvas.Selection()[0].ID
		_ = u.Canvas.Link(other.ID, added)
		_ = u.Canvas.Link(added, u.Canvas.Scene().Nodes[0].ID)
		if example == "trip" {
			u.Canvas.GoTo("S1")
			u.choose("Fails with", added)
		}
		u.Canvas.Select(diagram.Key{ID: added})
		u.Canvas.Delete()
		u.wait()
		changes := projects.Diff(before, u.Project())
		if changes != nil || strings.Contains(u.file(), `"`+added+`"`) ||
			answer(u.Live.Outcome(u.Place.Analysis).Results, nil) != was {
			t.Errorf("%s keeps %v", example, changes)
		}
	}
}
