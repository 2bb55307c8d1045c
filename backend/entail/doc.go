// Package entail decides what follows from a temporal graph whose times may be unknown instants
// under constraints: Hurtado and Vaisman's c-temporal graph.
//
// A premise entails a conclusion if, in every instance of its unknown instants, some instance of the
// conclusion's and some map of its blank nodes put the conclusion inside the premise's closure.
// Each connected part of the conclusion is a goal, and is decided alone:
//
//	slice closure ── one map ──▶ yes, in polynomial time but for the map
//	      │ none
//	      ▼
//	an instance not yet covered ── no map ──▶ no, and the instance shows it
//	      ▲                │ a map
//	      └── a case ◀─────┘ the fewest and weakest bounds under which that map still works
//
// The answer is yes once the cases cover every instance. The slice closure uses the rule engine of
// package graph unchanged: its instants stand for slices, the intervals between neighbouring labels.
package entail
