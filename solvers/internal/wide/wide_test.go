package wide

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func ExampleSum() {
	fmt.Println(Sum(1, 1e-20).Minus(Number{High: 1}).High)
	// Output: 1e-20
}

func exact(a Number) *big.Float {
	sum := big.NewFloat(a.High).SetPrec(400)
	return sum.Add(sum, big.NewFloat(a.Low))
}

func TestRandomArithmeticAgainstBigNumbers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		a := Sum(random.NormFloat64(), 1e-17*random.NormFloat64())
		b := Sum(random.NormFloat64(), 1e-17*random.NormFloat64())
		for got, want := range map[Number]*big.Float{
			a.Plus(b): new(big.Float).Add(exact(a), exact(b)),
			a.Mul(b):  new(big.Float).Mul(exact(a), exact(b)),
		} {
			miss, _ := want.Sub(want, exact(got)).Float64()
			if math.Abs(miss) > 1e-30*math.Abs(got.High) {
				t.Fatalf("%v and %v give %v, which misses by %v", a, b, got, miss)
			}
		}
	}
}
