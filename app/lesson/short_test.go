package lesson

import (
	"math"
	"strings"
	"testing"

	"ramify/projects"
	"ramify/projects/examples"
)

func open(t *testing.T, example string) *projects.Project {
	t.Helper()
	p, _, err := examples.Open(examples.Prefix + example)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestEverySlideOfAShortLessonSolvesAtBothEndsOfItsSlider(t *testing.T) {
	for example, model := range map[string]string{"unit": "unit", "switches": "published", "moving-block": "line"} {
		l, err := New(t.Context(), open(t, example), model, "")
		if err != nil {
			t.Fatal(err)
		}
		for step := range l.topic.steps {
			for _, share := range []float64{0, 1} {
				s, err := l.Go(step).Move(share).Slide(t.Context())
				if err != nil || math.Abs(s.Share-share) > 0.02 || strings.Contains(s.Text+s.Reading, "NaN") {
					t.Errorf("%s, step %d at %v: %v, %+v", example, step+1, share, err, s)
				}
			}
		}
	}
}

func TestTheExercisesOnOneUnitHaveItsClosedForms(t *testing.T) {
	p := open(t, "unit")
	p.Parameter("lambda").Value = "tri(0.005, 0.01, 0.04)"
	l, err := New(t.Context(), p, "", "")
	if err != nil || !strings.Contains(l.made, "crisp") {
		t.Fatal(err, l.made)
	}
	exercises, err := l.Exercises(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	// They are 1/λ, exp(−λ · 50 h) and λ / (λ + μ).
	for i, answer := range []string{"100", "0.607", "0.0741"} {
		if isRight, _ := exercises[i].Check(answer); !isRight {
			t.Errorf("%s is not taken for %+v", answer, exercises[i])
		}
	}
}
