/* What glibc has, so that tmux does not declare it again. libevent's headers must be installed. */
#define HAVE_ASPRINTF 1
#define HAVE_CFMAKERAW 1
#define HAVE_CLOCK_GETTIME 1
#define HAVE_EVENT2_EVENT_H 1
#define HAVE_FLOCK 1
#define HAVE_STDINT_H 1
