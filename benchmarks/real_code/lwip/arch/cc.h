/* lwIP's defaults suit this compiler. */
