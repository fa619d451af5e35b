/* lwIP's defaults, without an operating system and with raw sockets. */
#define LWIP_NETCONN 0
#define LWIP_RAW 1
#define LWIP_SOCKET 0
#define NO_SYS 1
#define SYS_LIGHTWEIGHT_PROT 0
