package search

import (
	"slices"
	"sync"
)

// A learned clause is shared if it joins few levels and is short.
const (
	sharedGlue = 3
	sharedSize = 12
)

// Exchange passes learned clauses between searches of the same problem. A clause holds for the solutions up to its
// learner's ceiling, so whoever takes it takes that ceiling too.
type Exchange struct {
	mutex   sync.Mutex
	inboxes []*inbox
}

type inbox struct {
	clauses [][]lit
	ceiling int32
}

// fullInbox bounds the clauses that wait for a search that seldom runs.
const fullInbox = 20_000

func (x *Exchange) join(ceiling int32) *inbox {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	x.inboxes = append(x.inboxes, &inbox{ceiling: ceiling})
	return x.inboxes[len(x.inboxes)-1]
}

func (x *Exchange) post(from *inbox, clause []lit, ceiling int32) {
	clause = slices.Clone(clause)
	x.mutex.Lock()
	defer x.mutex.Unlock()
	for _, to := range x.inboxes {
		if to != from && (len(to.clauses) < fullInbox || len(clause) == 1) {
			to.clauses, to.ceiling = append(to.clauses, clause), min(to.ceiling, ceiling)
		}
	}
}

func (x *Exchange) collect(own *inbox) (clauses [][]lit, ceiling int32) {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	clauses, own.clauses = own.clauses, nil
	return clauses, own.ceiling
}
