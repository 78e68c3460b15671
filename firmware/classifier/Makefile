# make MODEL=folder-with-pulse_model.h [OUT=.] [DEFINES="-DRATE_HZ=250 -DWINDOW=2048 -DSAMPLES_FROM_UART"]
MODEL ?= .
OUT ?= .
CFLAGS = -std=c99 -Wall -Wextra -Werror -O2 -mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16
SOURCES = pulse_classifier.c stm32f4/main.c stm32f4/startup.c

.PHONY: all
all: $(MODEL)/pulse_model.h
	arm-none-eabi-gcc $(CFLAGS) $(DEFINES) -I. -I$(MODEL) -nostartfiles --specs=nano.specs \
	  -T stm32f4/stm32f4.ld $(SOURCES) -lm -o $(OUT)/pulse_classifier.elf
