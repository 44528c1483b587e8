/* Lazy list set (Heller, Herlihy, Luchangco, Moir, Scherer, Shavit) over keys
 * 1..V under a most-general client.
 * Linearization points: linking (add), marking (remove), the end of validation
 * (add or remove that answers false). The answer of contains must match the
 * abstract set now, or the key's membership must have changed during the call.
 * -DBUG    validation ignores the marks
 * -DBUG=2  contains ignores the mark (breaks these linearization points)
 * -DCOARSE steps under a lock are merged up to each write others can see */
#define FIXED 2
#define WIPE(x) marked[x] = 0
#define HEAD 1
#define TAIL 2
#include "heap.h"

bit marked[NODES], locked[NODES];
bit ghost[V + 1];	/* the abstract set */
byte asking[N];		/* key of a pending contains; 0 once that key has changed */

inline boot() {	/* the first step of any run creates the sentinels */
	if
	:: refs[HEAD] == 0 -> refs[HEAD] = 1; val[TAIL] = V + 1; set(nxt[HEAD], TAIL)
	:: else
	fi
}

inline flip() {
	assert(ghost[key] != adding);
	ghost[key] = adding;
	for (h_i : 0 .. N - 1) { if :: asking[h_i] == key -> asking[h_i] = 0 :: else fi };
	key = 0; adding = 0
}

inline answer(found) {
	assert(asking[_pid] == 0 || ghost[key] == (found));
	asking[_pid] = 0; key = 0; set(curr, 0)
}

inline look() {	/* contains: follow one link; answer at once if past the key */
	if :: curr -> set(curr, nxt[curr]) :: else -> set(curr, nxt[HEAD]) fi;
	if :: val[curr] > key -> answer(0) :: else fi
}

inline unlock(x) { d_step { locked[x] = 0; set(x, 0) } }

inline restart() { set(pred, HEAD); set(curr, nxt[HEAD]) }

active [N] proctype thread() {
	byte left = K, key, pred, curr, succ;
	bit adding;
end:	do
	/* the rest of a contains; key is 0 between calls */
	:: d_step { key && val[curr] < key; look() }
	:: d_step { key && val[curr] == key; answer(!marked[curr] || BUG == 2) }
	:: atomic {
		!key && left > 0; select(key : 1 .. V);
		d_step { boot(); left--; asking[_pid] = key; look() }
	   }
	/* add or remove */
	:: atomic {
		!key && left > 0; select(key : 1 .. V);
		if :: adding = 1 :: adding = 0 fi;
		d_step { boot(); left--; restart() }
	   }; break
	od;

search:	do
	:: d_step { val[curr] < key; set(pred, curr); set(curr, nxt[pred]) }
	:: d_step { val[curr] >= key && !locked[pred]; locked[pred] = 1 }; goto second
	od;

second:	if
	:: MERGE {
		d_step { !locked[curr]; locked[curr] = 1 };
		if :: marked[pred] && BUG != 1 -> goto invalid :: else fi;
		if :: marked[curr] && BUG != 1 -> goto invalid :: else fi;
		if
		:: nxt[pred] != curr;
invalid:	   if :: unlock(curr) fi;
		   unlock(pred); goto retry
		:: d_step {
			nxt[pred] == curr && adding == (val[curr] == key);
			assert(ghost[key] == adding); key = 0; adding = 0
		   }
		:: nxt[pred] == curr && adding && val[curr] != key;
		   d_step {
			alloc(succ, key); set(nxt[succ], curr);
			set(nxt[pred], succ); set(succ, 0); flip()
		   }
		:: nxt[pred] == curr && !adding && val[curr] == key;
		   d_step { marked[curr] = 1; flip() }; goto unlink
		fi;
		unlock(curr); unlock(pred)
	   }; goto end
	fi;

unlink:	if
	:: MERGE {
		d_step { set(succ, nxt[curr]) };
		d_step { set(nxt[pred], succ); set(succ, 0) };
		unlock(curr); unlock(pred)
	   }; goto end
	fi;

retry:	if :: d_step { restart() }; goto search fi
}
