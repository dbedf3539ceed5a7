<S-Program>
<S-Instructions>
<S-Instruction name="QUOTE"><S-Label>L1</S-Label><S-Variable>y</S-Variable><S-Instruction-Arguments>
<S-Instruction-Argument name="functionName" value="Next"/>
<S-Instruction-Argument name="functionArguments" value="(Next,x1)"/>
</S-Instruction-Arguments></S-Instruction>
<S-Instruction name="JUMP_ZERO"><S-Variable>y</S-Variable><S-Instruction-Arguments>
<S-Instruction-Argument name="JZLabel" value="L1"/>
</S-Instruction-Arguments></S-Instruction>
</S-Instructions>
<S-Functions><S-Function name="Next"><S-Instructions>
<S-Instruction name="INCREASE"><S-Variable>y</S-Variable></S-Instruction>
</S-Instructions></S-Function></S-Functions>
</S-Program>
