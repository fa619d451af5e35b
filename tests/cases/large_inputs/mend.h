/* Each fault in this folder comes with its mending, which -DMENDED selects. */
#ifdef MENDED
#define BUG(wrong, right) right
#else
#define BUG(wrong, right) wrong
#endif
