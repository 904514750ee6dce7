package figure

import "testing"

func TestFigures(t *testing.T) {
	for _, c := range [][2]string{
		{Short(0.99999987), "0.99999987"},
		{Short(3e-12), "3e-12"},
		{Short(1.297933e-4), "1.30e-4"},
		{Short(0.5), "0.5"},
		{Short(23.456), "23.5"},
		{Short(1 - 1e-16), "0.9999999999999999"},
		{Plain(0.1 + 0.2), "0.3"},
		{Count(-1234567), "-1,234,567"},
		{Percent(0.28414), "28.4%"},
		{Percent(0.999996), "99.9996%"},
		{Percent(1), "100%"},
		{Percent(1e-9), "1e-7%"},
		{Apart(1.0015e-4, 1.006e-4)(1.00312e-4), "1.0031e-4"},
		{Apart(1, 2)(1.2345), "1.23"},
		{Apart(0, 0)(0), "0"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}
