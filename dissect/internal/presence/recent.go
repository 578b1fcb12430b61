package presence

// Recent is a map that keeps the Limit keys last used, and at most as many older ones.
type Recent[K comparable, V any] struct {
	Limit      int
	young, old map[K]V
}

// Get returns a key's value, or the zero value.
func (r *Recent[K, V]) Get(key K) V {
	v, found := r.young[key]
	if found {
		return v
	}
	v, found = r.old[key]
	if found {
		r.Put(key, v)
	}
	return v
}

// Put sets a key's value.
func (r *Recent[K, V]) Put(key K, v V) {
	if r.young == nil || len(r.young) >= r.Limit {
		r.old, r.young = r.young, map[K]V{}
	}
	r.young[key] = v
}

// All yields each value, in no order.
func (r *Recent[K, V]) All(yield func(V) bool) {
	for _, v := range r.young {
		if !yield(v) {
			return
		}
	}
	for key, v := range r.old {
		if _, renewed := r.young[key]; !renewed && !yield(v) {
			return
		}
	}
}

// RecentUsers is a Store that forgets those who were least recently heard of.
type RecentUsers struct{ Recent[Identity, *Standing] }

func (u *RecentUsers) Find(id Identity) *Standing { return u.Get(id) }

func (u *RecentUsers) State(id Identity) *Standing {
	s := u.Get(id)
	if s == nil {
		s = new(Standing)
		u.Put(id, s)
	}
	return s
}
