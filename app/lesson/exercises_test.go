package lesson

import (
	"testing"

	"ramify/projects/examples"
)

// The rate is tri(0.5, 1, 2). TE1 is at most 6.49e-5 without LU, and its limit is 1.46e-4.
func TestTheExercisesTakeTheAnswersWorkedByHandAndNoOthers(t *testing.T) {
	p, _, _ := examples.Open("example:etcs")
	l, err := New(t.Context(), p, "", "")
	if err != nil {
		t.Fatal(err)
	}
	exercises, err := l.Exercises(t.Context())
	answers := []string{"0,625", "1.2", "33.3 %", "8.11e-5"}
	if err != nil || len(exercises) != len(answers) {
		t.Fatal(exercises, err)
	}
	for i, e := range exercises {
		for k, answer := range append(answers, "", "NaN", "inf") {
			if isRight, remark := e.Check(answer); isRight != (i == k) {
				t.Errorf("%s %q: %s", e.Question, answer, remark)
			}
		}
	}
}
