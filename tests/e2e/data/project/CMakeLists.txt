cmake_minimum_required(VERSION 3.20)
project(stack C)
add_library(stack pop.c push.c)
target_include_directories(stack PRIVATE include)
