/* With mini list items, a shorter struct is cast to a list item, which breaks heapcheck's model. */
#define configUSE_MINI_LIST_ITEM 0

#define configENABLE_BACKWARD_COMPATIBILITY 0
#define configMAX_PRIORITIES 4
#define configMINIMAL_STACK_SIZE 128
#define configTICK_TYPE_WIDTH_IN_BITS TICK_TYPE_WIDTH_32_BITS
#define configUSE_IDLE_HOOK 0
#define configUSE_PREEMPTION 1
#define configUSE_TICK_HOOK 0
