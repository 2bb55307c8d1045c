package graph

const (
	pageBits = 10
	// hugePage is the size in bytes of the large pages of most processors.
	hugePage = 2 << 20
)

// pages is an array that has a zero value at every index until it is written. Elements never move,
// so growth copies nothing and pointers to them stay good.
type pages[T any] struct {
	pages []*[1 << pageBits]T
	// last is the highest index that add has given out. It never gives out 0.
	last uint32
	// spare has pages that were allocated together, and used counts those given out.
	spare [][1 << pageBits]T
	used  int
}

// at returns the element at i, for writing.
func (p *pages[T]) at(i uint32) *T {
	page := int(i >> pageBits)
	if page >= len(p.pages) || p.pages[page] == nil {
		p.allocate(page)
	}
	return &p.pages[page][i%(1<<pageBits)]
}

func (p *pages[T]) allocate(page int) {
	if more := page + 1 - len(p.pages); more > 0 {
		p.pages = append(p.pages, make([]*[1 << pageBits]T, more)...)
	}
	if len(p.spare) == 0 {
		const mostAtOnce = 1 << 10
		p.spare = make([][1 << pageBits]T, min(1+p.used/4, mostAtOnce))
		adviseHugePages(p.spare)
	}
	p.pages[page], p.spare = &p.spare[0], p.spare[1:]
	p.used++
}

// get returns the element at i, and writes nothing.
func (p *pages[T]) get(i uint32) (element T) {
	if page := int(i >> pageBits); page < len(p.pages) && p.pages[page] != nil {
		return p.pages[page][i%(1<<pageBits)]
	}
	return element
}

func (p *pages[T]) add(element T) uint32 {
	p.last++
	*p.at(p.last) = element
	return p.last
}

// A table finds numbers other than 0 by the hash of a key that is kept elsewhere. At eight bytes a
// slot, it is a fraction of the size of a map that repeats the key.
type table struct {
	slots []slot
	count int
}

type slot struct{ hash, value uint32 }

// find returns the value with the hash for which is reports true, or 0.
func (t *table) find(hash uint32, is func(value uint32) bool) uint32 {
	if t.count == 0 {
		return 0
	}
	mask := uint32(len(t.slots) - 1)
	for i := hash & mask; ; i = (i + 1) & mask {
		if s := t.slots[i]; s.value == 0 || s.hash == hash && is(s.value) {
			return s.value
		}
	}
}

// first returns the value in the slot where the search for a hash starts.
func (t *table) first(hash uint32) uint32 {
	if t.count == 0 {
		return 0
	}
	return t.slots[hash&uint32(len(t.slots)-1)].value
}

// add stores a value whose key is not in t.
func (t *table) add(hash, value uint32) {
	if t.count++; t.count*4 > len(t.slots)*3 {
		old := t.slots
		t.slots = make([]slot, max(64, 2*len(old)))
		adviseHugePages(t.slots)
		for _, s := range old {
			if s.value != 0 {
				t.place(s)
			}
		}
	}
	t.place(slot{hash, value})
}

func (t *table) place(s slot) {
	mask := uint32(len(t.slots) - 1)
	i := s.hash & mask
	for t.slots[i].value != 0 {
		i = (i + 1) & mask
	}
	t.slots[i] = s
}

func (t *Triple) hash() uint32 { return hashOf(t[0], t[1], t[2]) }

// groupHash is the hash of the predicate and the term at position end.
func (t *Triple) groupHash(end int) uint32 { return hashOf(0, t[1], t[end]) }

func hashOf(s, p, o ID) uint32 {
	const odd = 0x9E3779B97F4A7C15
	h := (uint64(s)<<32 | uint64(o)) * odd
	h = (h ^ h>>32 + uint64(p)) * odd
	return uint32(h >> 32)
}

// A queue is first in, first out.
type queue struct {
	items []uint32
	next  int
}

func (q *queue) push(item uint32) {
	if len(q.items) == cap(q.items) && q.next > len(q.items)/2 {
		q.items, q.next = q.items[:copy(q.items, q.items[q.next:])], 0
	}
	q.items = append(q.items, item)
}

func (q *queue) size() int { return len(q.items) - q.next }

// ahead returns the next items, at most so many.
func (q *queue) ahead(most int) []uint32 { return q.items[q.next:min(q.next+most, len(q.items))] }

// pop returns 0 if q is empty.
func (q *queue) pop() uint32 {
	if q.next == len(q.items) {
		return 0
	}
	q.next++
	return q.items[q.next-1]
}
