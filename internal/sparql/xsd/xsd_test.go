package xsd

import "testing"

// FuzzValues checks that whatever a cast or an operator makes is well formed, and is its own canonical spelling.
func FuzzValues(f *testing.F) {
	types := []string{"integer", "decimal", "float", "double", "long", "boolean", "string", "gYear", "gYearMonth", "date", "dateTime", anyDuration, dayTime, yearMonth}
	f.Add("9223372036854775807", uint8(4), "-1.5", uint8(1))
	f.Add("99999999-12-31T24:00:00-14:00", uint8(10), "-P1Y2M3DT4H5M6.7S", uint8(11))
	f.Add("-0044-03-15", uint8(9), "INF", uint8(3))
	f.Add("PT1S", uint8(12), "1e38", uint8(2))
	f.Fuzz(func(t *testing.T, left string, leftType uint8, right string, rightType uint8) {
		a, b := Typed(left, types[int(leftType)%len(types)]), Typed(right, types[int(rightType)%len(types)])
		for _, name := range types {
			cast, ok := Cast(a, name)
			if again, _ := Cast(cast, name); ok && again != cast {
				t.Errorf("%s as %s is %s, and then %s", a, name, cast, again)
			}
		}
		for _, op := range []Operator{Add, Subtract, Multiply, Divide} {
			if result, ok := op.Apply(a, b); ok && valueOf(result) == nil {
				t.Errorf("%s %c %s is %s, which has no value", a, op, b, result)
			}
		}
		forward, _ := Equal(a, b)
		if backward, _ := Equal(b, a); forward != backward {
			t.Errorf("%s = %s one way only", a, b)
		}
	})
}
