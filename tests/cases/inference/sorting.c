// Sorting and order, as in exercises.
#include <stdbool.h>
#include <stdlib.h>

struct ListNode {
    int val;
    struct ListNode *next;
};

/*@ define all(p) = nodes(p, next);
    define sorted(p) = \forall a, b \in all(p); reach(a, b, next) ==> a->val <= b->val;
*/

// expect: proved
/*@ requires list(head, next) && sorted(head) && \valid(n) && n \notin all(head);
    ensures list(\result, next) && sorted(\result) && all(\result) == \old(all(head)) + {n};
*/
struct ListNode* sortedInsert(struct ListNode* head, struct ListNode* n) {
    if (!head || n->val <= head->val) {
        n->next = head;
        return n;
    }
    struct ListNode* cur = head;
    while (cur->next && cur->next->val < n->val) cur = cur->next;
    n->next = cur->next;
    cur->next = n;
    return head;
}

// It walks one node too far.
// expect: violated ensures
/*@ requires list(head, next) && sorted(head) && \valid(n) && n \notin all(head);
    ensures list(\result, next) && sorted(\result);
*/
struct ListNode* insertLate(struct ListNode* head, struct ListNode* n) {
    if (!head || n->val <= head->val) {
        n->next = head;
        return n;
    }
    struct ListNode* cur = head;
    while (cur->next && cur->val < n->val) cur = cur->next;
    n->next = cur->next;
    cur->next = n;
    return head;
}

// expect: proved
/*@ requires list(head, next);
    assigns all(head)->val;
    ensures list(head, next) && \unchanged(all(head));
*/
void bubbleSort(struct ListNode* head) {
    bool swapped;
    do {
        swapped = false;
        for (struct ListNode* p = head; p && p->next; p = p->next) {
            if (p->val > p->next->val) {
                int t = p->val;
                p->val = p->next->val;
                p->next->val = t;
                swapped = true;
            }
        }
    } while (swapped);
}

// expect: proved
/*@ requires list(head, next);
    ensures list(\result, next) && all(\result) == \old(all(head));
*/
struct ListNode* selectionSort(struct ListNode* head) {
    struct ListNode* out = NULL;
    while (head) {
        struct ListNode *best = head, *beforeBest = NULL;
        for (struct ListNode* p = head; p->next; p = p->next) {
            if (p->next->val > best->val) {
                beforeBest = p;
                best = p->next;
            }
        }
        if (beforeBest) beforeBest->next = best->next;
        else head = best->next;
        best->next = out;
        out = best;
    }
    return out;
}

// The successor is read after the node has been linked elsewhere.
// expect: violated ensures
/*@ requires list(head, next);
    ensures list(\result, next) && all(\result) == \old(all(head));
*/
struct ListNode* insertionSortList(struct ListNode* head) {
    struct ListNode dummy = {0, NULL};
    for (struct ListNode* cur = head; cur; cur = cur->next) {
        struct ListNode* p = &dummy;
        while (p->next && p->next->val < cur->val) p = p->next;
        cur->next = p->next;
        p->next = cur;
    }
    return dummy.next;
}

// The rest of the second list is dropped.
// expect: violated ensures
/*@ requires list(l1, next) && list(l2, next) && disjoint(all(l1), all(l2));
    ensures list(\result, next) && all(\result) == \old(all(l1) + all(l2));
*/
struct ListNode* mergeTwoLists(struct ListNode* l1, struct ListNode* l2) {
    struct ListNode *head = NULL, **tail = &head;
    if (!l1) return l2;
    while (l1 && l2) {
        struct ListNode** least = l1->val <= l2->val ? &l1 : &l2;
        *tail = *least;
        tail = &(*least)->next;
        *least = *tail;
    }
    *tail = l1;
    return head;
}

// expect: proved
/*@ requires list(head, next);
    assigns \nothing;
    ensures \result ==> sorted(head);
*/
bool isSorted(struct ListNode* head) {
    for (; head && head->next; head = head->next)
        if (head->val > head->next->val) return false;
    return true;
}

// expect: proved
/*@ requires list(head, next);
    ensures list(head, next) && all(head) <= \old(all(head));
*/
void removeDuplicates(struct ListNode* head) {
    for (struct ListNode* a = head; a; a = a->next) {
        struct ListNode* b = a;
        while (b->next) {
            if (b->next->val == a->val) {
                struct ListNode* dup = b->next;
                b->next = dup->next;
                free(dup);
            } else {
                b = b->next;
            }
        }
    }
}
